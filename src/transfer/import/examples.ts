import { statSync } from "node:fs";
import { Refusal } from "../../refusal.ts";
import type { Example } from "../../spam/classifier/training.ts";
import { IMPORT_LIMITS, keptCounter, refuseOverLimit, tooLong } from "./limits.ts";
import { findHeader, HEADER_REACH } from "./readers/csv-header.ts";
import { hasStrayCells, rowsOf } from "./readers/csv-rows.ts";
import { findFields, pickFields } from "./readers/loose/fields.ts";
import { quoted } from "./readers/skipped.ts";
import { startOf, withPlainLineEnds } from "./readers/text.ts";

const LABELS = new Map([
  ...["spam", "1", "true", "yes"].map((label) => [label, true] as const),
  ...["good", "ham", "ok", "0", "false", "no"].map((label) => [label, false] as const),
]);

/** Reads a CSV file of labelled texts, for the learning filter. */
export async function readExamples(path: string): Promise<Example[]> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new Refusal("not_found", `There is no file ${path}.`);
  const header = findHeader(await startOf(path, HEADER_REACH), (names) => {
    const positions = findFields(names);
    const label = names.findIndex((name) => name === "label" || name === "class");
    // The label says what the status of a comment would.
    if (label >= 0) positions.set("status", label);
    return { positions, isWhole: label >= 0 && positions.has("text") };
  });
  if (!header?.isWhole)
    throw new Refusal(
      "invalid_import",
      `${path} has no header that names the columns "label" and "text".`,
    );

  const examples: Example[] = [];
  const keep = keptCounter("examples");
  for await (const { place, cells, excess } of rowsOf(path, header, true)) {
    if (excess) throw refuseOverLimit(place, excess);
    const { status = "", text = "" } = pickFields(header.positions, cells);
    if (text.length > IMPORT_LIMITS.text)
      throw refuseOverLimit(place, tooLong("the text", IMPORT_LIMITS.text));
    keep(place, [text]);
    const isSpam = LABELS.get(status.trim().toLowerCase());
    if (isSpam === undefined)
      throw new Refusal(
        "invalid_import",
        `${place}: the label is ${quoted(status)}. It must be spam or good.`,
      );
    if (hasStrayCells(cells, header)) {
      throw new Refusal(
        "invalid_import",
        `${place} has more cells than the header, so a quote may be missing.`,
      );
    }
    examples.push({ isSpam, text: withPlainLineEnds(text) });
  }
  if (examples.length === 0)
    throw new Refusal("invalid_import", `${path} has no rows below its header.`);
  return examples;
}
