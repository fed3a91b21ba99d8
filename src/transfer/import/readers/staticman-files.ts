import { messageOf, Refusal } from "../../../refusal.ts";
import { damaged } from "../input.ts";
import { IMPORT_LIMITS, skipOverLimit, tooLong, withinLimits } from "../limits.ts";
import type { Skipped } from "../record.ts";
import { excessOfJson } from "./json-text.ts";
import { isObject } from "./source-fields.ts";
import { textOf, withPlainLineEnds } from "./text.ts";
import { parseYaml } from "./yaml/parse.ts";

const FRONT_MATTER = /^---[ \t]*\n(.*?\n)(?:---|\.\.\.)[ \t]*(?:\n(.*))?$/s;

/** The entries in a file of YAML, JSON or Markdown with front matter, unless it is over a limit. */
export async function entriesIn(path: string, name: string): Promise<unknown[] | Skipped> {
  const { entry } = IMPORT_LIMITS;
  let text = "";
  for await (const piece of textOf(path)) {
    text += withPlainLineEnds(piece);
    if (text.length > entry) return skipOverLimit(name, tooLong("it", entry));
  }
  try {
    return withinLimits(name, () => parseFile(text, name).flat());
  } catch (error) {
    const { code, message } = damaged(name, messageOf(error).replace(/:?\n.*/s, ""));
    throw new Refusal(code, `${message} Mend that file, or move it out of the folder.`);
  }
}

function parseFile(text: string, name: string): unknown[] {
  if (text.trim() === "" && !/\.(md|markdown)$/i.test(name)) return [{}];
  if (/\.json$/i.test(name)) return [parseJson(text)];
  if (!/\.(md|markdown)$/i.test(name)) return parseYaml(text);
  const [, head, body = ""] = text.match(FRONT_MATTER) ?? [];
  // Without front matter it is no entry, but the likes of a README.
  if (head === undefined) return [];
  const [entry] = parseYaml(head);
  return [{ text: body.trim(), ...(isObject(entry) ? entry : {}) }];
}

function parseJson(text: string): unknown {
  const excess = excessOfJson(text, IMPORT_LIMITS.listValues);
  if (excess) throw excess;
  return JSON.parse(text);
}
