import { z } from "zod";
import type { Caller, Consequences, Context, Reading, Run } from "../core/context.ts";
import type { Master } from "../master.ts";
import { Refusal } from "../refusal.ts";
import type { Progress } from "../system/progress.ts";
import { describeConsequences } from "./wording.ts";

type Shape = Record<string, z.ZodType>;

interface Outline {
  /** The words of its command, such as `group add`. */
  name: string;
  summary: string;
  /** Below /api/v1. Each `:name` in the path is a field. */
  route?: { method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE"; path: string; status?: number };
  /** The fields that the command line takes as arguments. The others are options. */
  args?: string[];
  /** True for what is too large or too final to do at once: it only previews until given `yes`. */
  needsYes?: boolean;
  /** True if it names a file of this machine, so that only the command line may offer it. */
  isLocal?: boolean;
}

interface Options {
  preview?: boolean;
  progress?: Progress;
}

/** What a task has to work with. Its `run` previews if the task is previewed. */
export interface TaskContext extends Options {
  master: Master;
  caller: Caller;
  run: Run;
}

type Work<Input, Result> =
  | { command(context: Context, input: Input): Result }
  | { query(reading: Reading, input: Input): Result }
  /** For work that waits, or needs more of the master than its ledger. */
  | { task(task: TaskContext, input: Input): Promise<Result>; writes: boolean };

export interface Outcome<Result = object> {
  /** `action` is what `undo` takes. It is there once something was appended to the ledger. */
  result: Result & Partial<Consequences> & { action?: number; preview?: true };
  /** The result in words. */
  text: string;
  isPreview: boolean;
  /** Whether it did more to notes than it was asked to, which its caller must then get to read. */
  hasConsequences: boolean;
}

/** One thing that can be done, described once. The CLI, the API and the forms are made from it. */
export interface Operation<Result = object> extends Outline {
  fields: Shape;
  writes: boolean;
  perform(
    master: Master,
    caller: Caller,
    values: object,
    options?: Options,
  ): Promise<Outcome<Result>>;
}

const YES = { yes: z.boolean().optional().describe("do it; without this, it is only previewed") };

export function operation<Fields extends Shape, Result extends object>(
  definition: Outline & { fields: Fields } & Work<z.output<z.ZodObject<Fields>>, Result>,
  describe: (result: Result) => string,
): Operation<Result> {
  const { needsYes, fields } = definition;
  return {
    writes: "command" in definition,
    ...definition,
    fields: needsYes ? { ...fields, ...YES } : fields,
    async perform(master, caller, values, options = {}) {
      const input = parseInput(z.object(fields), values);
      const preview = Boolean(
        options.preview || (needsYes && !parseInput(z.object(YES), values).yes),
      );
      let action: number | undefined;
      let consequences: Consequences | undefined;
      const run: Run = (command) =>
        master.run(
          caller,
          (context) => {
            const result = command(context);
            const settled = context.gate.settle();
            if (describeConsequences(settled).length > 0) consequences = settled;
            action ??= context.appended[0]?.action;
            return result;
          },
          { preview, alone: true },
        );

      let result: Result;
      if ("query" in definition) result = definition.query(master.reading(caller), input);
      else if ("command" in definition)
        result = await run((context) => definition.command(context, input));
      else result = await definition.task({ ...options, master, caller, preview, run }, input);

      const said = consequences ? describeConsequences(consequences) : [];
      return {
        result: { ...result, ...consequences, ...(preview ? { preview } : action && { action }) },
        text: [describe(result), ...said].join("\n"),
        isPreview: preview,
        hasConsequences: consequences !== undefined,
      };
    },
  };
}

function parseInput<Input>(schema: z.ZodType<Input>, values: object): Input {
  const { data, error } = schema.safeParse(values);
  if (!error) return data;
  const faults = error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`);
  throw new Refusal("invalid_request", `${faults.join("; ")}.`);
}

/** A field without its `optional()`, which tells a door how to ask for it. */
export function plainField(field: z.core.$ZodType): z.core.$ZodType {
  return field instanceof z.ZodOptional ? plainField(field.unwrap()) : field;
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
