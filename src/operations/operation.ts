import { z } from "zod";
import type { Caller, Context, Reading } from "../access/context.ts";
import type { Master } from "../master.ts";
import { Refusal } from "../refusal.ts";

type Shape = Record<string, z.ZodType>;

interface Outline {
  /** The words of its command, such as `group add`. */
  name: string;
  summary: string;
  /** Below /api/v1. Each `:name` in the path is a field. */
  route?: { method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE"; path: string; status?: number };
  /** The fields that the command line takes as arguments. The others are options. */
  args?: string[];
}

type Work<Input, Result> =
  | { command(context: Context, input: Input): Result }
  | { query(reading: Reading, input: Input): Result };

export interface Outcome {
  result: object;
  /** The result in words. */
  text: string;
}

/** One thing that can be done, described once. The CLI, the API and the forms are made from it. */
export interface Operation extends Outline {
  fields: Shape;
  writes: boolean;
  perform(
    master: Master,
    caller: Caller,
    values: object,
    options?: { preview?: boolean },
  ): Promise<Outcome>;
}

export function operation<Fields extends Shape, Result extends object>(
  definition: Outline & { fields: Fields } & Work<z.output<z.ZodObject<Fields>>, Result>,
  describe: (result: Result) => string,
): Operation {
  return {
    ...definition,
    writes: "command" in definition,
    async perform(master, caller, values, options) {
      const { data: input, error } = z.object(definition.fields).safeParse(values);
      if (error) {
        const faults = error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`);
        throw new Refusal("invalid_request", `${faults.join("; ")}.`);
      }
      const result =
        "command" in definition
          ? await master.run(caller, (context) => definition.command(context, input), options)
          : definition.query(master.reading(caller), input);
      return { result, text: describe(result) };
    },
  };
}

/** A field without its `optional()`, which tells a door how to ask for it. */
export function plainField(field: z.core.$ZodType): z.core.$ZodType {
  return field instanceof z.ZodOptional ? plainField(field.unwrap()) : field;
}

/** Reads the values of a URL or a form, which are all text, as their fields want them. */
export function fromText({ fields }: Operation, values: Record<string, string>): object {
  const read = (field: z.core.$ZodType, text: string): unknown => {
    if (field instanceof z.ZodNumber) return /^\d+$/.test(text) ? Number(text) : text;
    if (field instanceof z.ZodBoolean) return z.stringbool().safeParse(text).data ?? text;
    if (field instanceof z.ZodArray) return text.split(/\s*\n\s*/).filter((line) => line !== "");
    return text;
  };
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, field]) => {
      const text = values[name];
      return text === undefined ? [] : [[name, read(plainField(field), text)]];
    }),
  );
}
