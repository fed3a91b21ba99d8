import { type Document, LineCounter, parseAllDocuments, type ScalarTag } from "yaml";
import { messageOf } from "../../../refusal.ts";
import { decodeUtf8OrLegacy } from "../../../system/encoding.ts";
import { damaged } from "../input.ts";
import { IMPORT_LIMITS, skipOverLimit, tooLong, tooMany, withinLimits } from "../limits.ts";
import type { Skipped } from "../record.ts";
import { excessOfJson } from "./json-text.ts";
import { isObject } from "./source-fields.ts";
import { textOf, withPlainLineEnds } from "./text.ts";
import { requireModestYaml } from "./yaml-limits.ts";

const FRONT_MATTER = /^---[ \t]*\n(.*?\n)---[ \t]*(?:\n(.*))?$/s;

/** Ruby scripts that moved comments to Staticman wrote text outside ASCII in this way. */
const RUBY_BINARY: ScalarTag = {
  tag: "!binary",
  resolve: (base64) => decodeUtf8OrLegacy(Buffer.from(base64, "base64")),
};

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
    throw damaged(name, messageOf(error).replace(/:?\n.*/s, ""));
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

/** Every value stays text, so that the id 0123 and the message 1.10 are not taken for numbers. */
function parseYaml(text: string): unknown[] {
  requireModestYaml(text);
  const lines = new LineCounter();
  const documents = parseAllDocuments(text, {
    schema: "failsafe",
    customTags: ["null", RUBY_BINARY],
    uniqueKeys: false,
    logLevel: "silent",
    // Otherwise each of a file's faults is given a quotation, though only the first is shown.
    prettyErrors: false,
    lineCounter: lines,
  });
  const values = documents.map((document): unknown => {
    const [fault] = document.errors;
    if (!fault) return valueOfDocument(document);
    const { line, col } = lines.linePos(fault.pos[0]);
    throw new Error(`${fault.message} at line ${line}, column ${col}`);
  });
  return values.filter((value) => value !== null);
}

function valueOfDocument(document: Document): unknown {
  const { yamlRepeats } = IMPORT_LIMITS;
  try {
    return document.toJS({ maxAliasCount: yamlRepeats });
  } catch (error) {
    // The parser has no code for this, and throws the same class for an alias without an anchor.
    if (!messageOf(error).startsWith("Excessive alias count")) throw error;
    throw tooMany("repeats of one value by aliases", yamlRepeats);
  }
}
