import { IMPORT_LIMITS } from "../limits.ts";
import type { ImportRecord, ReadOptions, Skipped } from "../record.ts";
import { jsonObjects } from "./json-objects.ts";
import { dateReader } from "./loose/date-order.ts";
import { dateOf, type Fields } from "./loose/fields.ts";
import { commentsIn } from "./loose/objects.ts";
import { toRecord } from "./loose/to-record.ts";

/** Reads JSON Lines, or one JSON array, whose fields are named as the columns of a CSV file are. */
export async function* readJsonLines(
  path: string,
  options: ReadOptions,
): AsyncGenerator<ImportRecord | Skipped> {
  const readDate = dateReader(options, () => datesIn(path));
  for await (const { place, fields } of commentsOf(path)) {
    yield "reason" in fields ? fields : await toRecord(fields, place, readDate);
  }
}

async function* datesIn(path: string): AsyncGenerator<string> {
  for await (const { fields } of commentsOf(path)) {
    if (!("reason" in fields)) yield dateOf(fields);
  }
}

async function* commentsOf(
  path: string,
): AsyncGenerator<{ place: string; fields: Fields | Skipped }> {
  for await (const { place, object, skipped } of jsonObjects(path, IMPORT_LIMITS.listValues)) {
    for (const fields of skipped ? [skipped] : commentsIn(object, place)) yield { place, fields };
  }
}
