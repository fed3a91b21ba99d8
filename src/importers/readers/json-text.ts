import { IMPORT_LIMITS, type OverLimit, tooDeep, tooMany } from "../limits.ts";

const STRUCTURE = /["{}[\],]/g;
const LONG_NUMBER = /"|(?<![\d.eE+-])\d{16,}(?![\d.eE])/g;

/** The limit that a JSON text is over. Once parsed, `{},` takes twenty times its length. */
export function excessOfJson(json: string, mostValues: number): OverLimit | undefined {
  if (json.length <= IMPORT_LIMITS.depth) return undefined;
  let values = 0;
  let depth = 0;
  for (const [sign] of outsideStrings(json, STRUCTURE)) {
    if (sign === "}" || sign === "]") {
      depth -= 1;
      continue;
    }
    values += 1;
    if (sign !== ",") depth += 1;
    if (values > mostValues) return tooMany("values", mostValues);
    if (depth > IMPORT_LIMITS.depth) return tooDeep(IMPORT_LIMITS.depth);
  }
  return undefined;
}

/** As numbers, ids of 16 digits and more would be rounded, and run together. */
export function withLongIdsQuoted(json: string): string {
  if (!/:\s?\d{16}/.test(json)) return json;
  const parts: string[] = [];
  let done = 0;
  for (const { 0: digits, index } of outsideStrings(json, LONG_NUMBER)) {
    parts.push(json.slice(done, index), digits);
    done = index + digits.length;
  }
  parts.push(json.slice(done));
  return parts.join('"');
}

/** `wanted` must also match a quote, by which the strings are found and passed over. */
function* outsideStrings(json: string, wanted: RegExp): Generator<RegExpExecArray> {
  const pattern = new RegExp(wanted);
  for (let match = pattern.exec(json); match; match = pattern.exec(json)) {
    if (match[0] === '"') pattern.lastIndex = endOfString(json, pattern.lastIndex);
    else yield match;
  }
}

function endOfString(json: string, start: number): number {
  let at = start;
  while (at < json.length && json[at] !== '"') at += json[at] === "\\" ? 2 : 1;
  return at + 1;
}
