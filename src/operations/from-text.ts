import { z } from "zod";
import type { Operation } from "./operation.ts";

/** A field without its `optional()` and the like, which tells a door how to ask for it. */
export function plainField(field: z.core.$ZodType): z.core.$ZodType {
  const isWrapped =
    field instanceof z.ZodOptional ||
    field instanceof z.ZodNullable ||
    field instanceof z.ZodDefault;
  return isWrapped ? plainField(field.unwrap()) : field;
}

/** What a URL or a form sends: text, and for a name that stands several times, a list of it. */
export const textsSchema = z.record(z.string(), z.string().or(z.array(z.string())));

export type Texts = z.infer<typeof textsSchema>;

/** Reads texts as their fields want them. A blank stands for nothing, except in a text or a list. */
export function fromText({ fields }: Pick<Operation, "fields">, values: Texts): object {
  const read = (field: z.core.$ZodType, given: string | string[]): unknown => {
    if (field instanceof z.ZodArray) {
      const lines = [given].flat().flatMap((text) => text.split(/\s*\n\s*/));
      return lines.filter((line) => line !== "").map((line) => read(field.element, line));
    }
    const text = [given].flat().at(-1) ?? "";
    if (field instanceof z.ZodString) return text;
    if (text === "") return undefined;
    if (field instanceof z.ZodNumber)
      return /^[#-]?\d+(\.\d+)?$/.test(text.trim()) ? Number(text.replace("#", "")) : text;
    return field instanceof z.ZodBoolean ? (z.stringbool().safeParse(text).data ?? text) : text;
  };
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, field]) => {
      const given = values[name];
      return given === undefined ? [] : [[name, read(plainField(field), given)]];
    }),
  );
}
