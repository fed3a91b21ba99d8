import { z } from "zod";
import { filledByPage } from "../../operations/fields.ts";
import type { Texts } from "../../operations/from-text.ts";
import { plainField } from "../../operations/from-text.ts";
import type { Operation } from "../../operations/operation.ts";
import type { FormInput } from "../views.ts";

const LONGEST_LINE = 60;

/** The form comes back with what was typed, to be mended or to be sent for real. */
export function inputsOf(
  { fields, args = [] }: Operation,
  sent: Texts,
  { isAccepted }: { isAccepted: boolean },
): FormInput[] {
  return Object.entries(fields).flatMap(([name, field]) => {
    if (sent[name] === undefined || name === "yes") return [];
    const value = [sent[name]].flat().join("\n");
    const plain = plainField(field);
    // The number of the note or action is what the form is about, and nothing to choose.
    const isSubject = isAccepted && args[0] === name && plain instanceof z.ZodNumber;
    return {
      name,
      isHidden: isSubject || filledByPage.has(field),
      label: field.description ?? name,
      value,
      isLong: plain instanceof z.ZodArray || value.includes("\n") || value.length > LONGEST_LINE,
      choices: choicesOf(plain)?.map((choice) => ({ choice, isChosen: choice === value })) ?? null,
    };
  });
}

function choicesOf(field: z.core.$ZodType): string[] | undefined {
  if (field instanceof z.ZodBoolean) return ["", "true", "false"];
  return field instanceof z.ZodEnum ? ["", ...field.options.map(String)] : undefined;
}
