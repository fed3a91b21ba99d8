import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

export const RELEASES_FOLDER = join(import.meta.dirname, "..");

export const parseLines = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

/** Each folder that is named like a version, with ways to read what was recorded in it. */
export const RELEASES = readdirSync(RELEASES_FOLDER)
  .filter((name) => /^\d/.test(name))
  .map((name) => {
    const folder = join(RELEASES_FOLDER, name);
    return {
      name,
      folder,
      lines: (file) => parseLines(readFileSync(join(folder, `${file}.jsonl`), "utf8")),
      unpacked: (file) => gunzipSync(readFileSync(join(folder, `${file}.gz`))).toString(),
    };
  });

/** Fails with one line for each thing that the release had, and that this code has not. */
export function assertNothingLost(losses) {
  if (losses.length > 0) assert.fail(`Changed since the release:\n${losses.join("\n")}`);
}
