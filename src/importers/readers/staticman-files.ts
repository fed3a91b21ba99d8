import { parseAllDocuments, type ScalarTag } from "yaml";
import { messageOf } from "../../refusal.ts";
import { decodeUtf8OrLegacy } from "../../system/encoding.ts";
import { damaged } from "../input.ts";
import { isObject, valuesOf } from "./loose/objects.ts";
import { startOf, withPlainLineEnds } from "./text.ts";

const LONGEST_FILE = 16 * 1024 * 1024;
const FRONT_MATTER = /^---[ \t]*\n(.*?\n)---[ \t]*(?:\n(.*))?$/s;

/** Ruby scripts that moved comments to Staticman wrote text outside ASCII in this way. */
const RUBY_BINARY: ScalarTag = {
  tag: "!binary",
  resolve: (base64) => decodeUtf8OrLegacy(Buffer.from(base64, "base64")),
};

/** The values of each entry in a file of YAML, JSON or Markdown with front matter. */
export async function entriesIn(path: string, name: string): Promise<Map<string, string>[]> {
  const text = withPlainLineEnds(await startOf(path, LONGEST_FILE));
  if (text.length >= LONGEST_FILE) throw damaged(name, "it is over 16 MB long");
  try {
    const entries = parseFile(text, name).flat();
    return entries.map((entry) => valuesOf(isObject(entry) ? entry : {}));
  } catch (error) {
    throw damaged(name, messageOf(error).replace(/:?\n.*/s, ""));
  }
}

function parseFile(text: string, name: string): unknown[] {
  if (text.trim() === "" && !/\.(md|markdown)$/i.test(name)) return [{}];
  if (/\.json$/i.test(name)) return [JSON.parse(text)];
  if (!/\.(md|markdown)$/i.test(name)) return parseYaml(text);
  const [, head, body = ""] = text.match(FRONT_MATTER) ?? [];
  // Without front matter it is no entry, but the likes of a README.
  if (head === undefined) return [];
  const [entry] = parseYaml(head);
  return [{ text: body.trim(), ...(isObject(entry) ? entry : {}) }];
}

/** Every value stays text, so that the id 0123 and the message 1.10 are not taken for numbers. */
function parseYaml(text: string): unknown[] {
  const documents = parseAllDocuments(text, {
    schema: "failsafe",
    customTags: ["null", RUBY_BINARY],
    uniqueKeys: false,
    logLevel: "silent",
  });
  const values = documents.map((document): unknown => {
    if (document.errors[0]) throw document.errors[0];
    return document.toJS();
  });
  return values.filter((value) => value !== null);
}
