// What is kept of an answer: data whole, and of a page only what a program or an override relies on.
import { parse as parseCsv } from "csv-parse/sync";
import { parseLines } from "../support/stored.ts";

const HEADERS = ["access-control-allow-origin", "content-disposition", "retry-after"];

export function answerOfResponse(response, text) {
  const { status, headers } = response;
  const type = headers.get("content-type")?.split(";")[0];
  const location = headers.get("location");
  const cookies = headers.getSetCookie().map((line) => line.split("=")[0]);
  return {
    status,
    type,
    // Of a query, only the first name: the values are secrets and event numbers.
    location: location?.replace(/=.*/, ""),
    ...Object.fromEntries(HEADERS.map((name) => [name, headers.get(name) ?? undefined])),
    ...(cookies.length > 0 && { cookies }),
    ...(type === "application/json" && { json: JSON.parse(text) }),
    ...(/html|atom/.test(type) && partsOf(text)),
    ...(text.includes("# TYPE ") && { metrics: metricsIn(text) }),
  };
}

export function answerOfFile(path, text) {
  if (path.endsWith(".json")) return { json: JSON.parse(text), parts: templatesIn(text) };
  if (path.endsWith(".jsonl")) return { json: parseLines(text) };
  if (path.endsWith(".csv")) return { json: parseCsv(text, { bom: true, columns: true }) };
  return path.endsWith(".html") ? partsOf(text) : {};
}

/** The names that templates leave behind once they are `signed`. */
const templatesIn = (text) => text.match(/(?<=<!-- )\S+\.hbs(?= -->)/g) ?? [];

/**
 * `parts` are the templates, fields, operations and classes in a page. A template shows nothing,
 * and no error, for an `#if` on a field that it is no longer given, and these would go missing.
 */
function partsOf(html) {
  const found = (pattern) => [...html.matchAll(pattern)];
  const parts = [
    ...templatesIn(html),
    ...found(/<(?:input|select|textarea)[^>]* name="(\w+)"/g).map(([, name]) => `field ${name}`),
    ...found(/name="operation" value="([^"]+)"/g).map(([, name]) => `operation ${name}`),
    ...found(/ class="([^"]+)"/g).flatMap(([, names]) => names.match(/mn-[\w-]+/g) ?? []),
  ];
  // A slot of a phrase, such as {count}, that was given no value.
  const gaps = found(/(?<=>[^<]*)\{[a-z]\w*\}/g).map(([slot]) => slot);
  return { parts: [...new Set(parts)].sort(), gaps };
}

/** Our own metrics, each with its type and labels. The labels of requests vary with the session. */
function metricsIn(text) {
  const types = text.match(/(?<=^# TYPE )mirrornotes_.*/gm);
  const series = text
    .match(/^mirrornotes_\S+/gm)
    .map((name) => name.replace(/(method|route|status|le)="[^"]*"/g, "$1"));
  return [...new Set([...types, ...series])];
}
