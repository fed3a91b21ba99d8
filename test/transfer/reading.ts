import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pageKey } from "../../src/bundle/page-key.ts";
import { detectFormat, readerOf } from "../../src/transfer/import/readers/formats.ts";
import { scratch, writeFiles } from "../support/master.ts";

export const samplePath = (name) => new URL(`samples/${name}`, import.meta.url).pathname;
export const sample = (name) => readFileSync(samplePath(name), "utf8");
export const jsonLines = (...objects) =>
  objects.map((each) => `${JSON.stringify(each)}\n`).join("");

export async function readPath(path, { format, ...options } = {}) {
  const reader = await readerOf(format ?? (await detectFormat(path)));
  const entries = [];
  for await (const entry of reader(path, options)) entries.push(entry);
  return entries;
}

/** `content` is one file, or the files of a folder by name. */
export function read(t, content, options) {
  const path = join(scratch(t), "in");
  const isFile = typeof content === "string" || Buffer.isBuffer(content);
  if (isFile) writeFiles(join(path, ".."), { in: content });
  else writeFiles(path, content);
  return readPath(path, options);
}

/** The named fields of each record, with its page as a key, or the reason why it was skipped. */
export function fieldsOf(entries, names) {
  return entries.map((entry) => {
    if (entry.reason) return { skipped: entry.reason };
    const date = new Date(entry.postedAt).toISOString().slice(0, 16);
    const shown = { ...entry, date, page: pageKey(entry.page) };
    return Object.fromEntries(names.map((name) => [name, shown[name] ?? null]));
  });
}

const remark = (fields) => ({
  locator: { url: "/a" },
  time: "2020-01-01T03:00:00+03:00",
  ...fields,
});
export const REMARK42 = jsonLines(
  { version: 1, users: [], posts: [] },
  remark({ id: "a", orig: "**x**", score: 1, votes: { u: true, v: true, w: false } }),
  remark({ id: "b", pid: "a", text: "<p>y</p>", score: -3, controversy: 7 ** (2 / 5) }),
  remark({ id: "c", text: "", delete: true, user: { name: "deleted", ip: "ab12" } }),
  remark({ id: "d", orig: "`a &lt; b`", text: "<p><code>a &lt; b</code></p>" }),
);
