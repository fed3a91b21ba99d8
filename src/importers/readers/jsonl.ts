import type { ImportRecord, ReadOptions, Skipped } from "../record.ts";
import { jsonObjects } from "./json-objects.ts";
import { dateReader } from "./loose/date-order.ts";
import { dateOf } from "./loose/fields.ts";
import { commentsIn } from "./loose/objects.ts";
import { toRecord } from "./loose/to-record.ts";

/** Reads JSON Lines, or one JSON array, whose fields are named as the columns of a CSV file are. */
export async function* readJsonLines(
  path: string,
  options: ReadOptions,
): AsyncGenerator<ImportRecord | Skipped> {
  const readDate = dateReader(options, () => datesIn(path));
  for await (const { place, object } of jsonObjects(path)) {
    for (const fields of commentsIn(object)) yield await toRecord(fields, place, readDate);
  }
}

async function* datesIn(path: string): AsyncGenerator<string> {
  for await (const { object } of jsonObjects(path)) {
    for (const fields of commentsIn(object)) yield dateOf(fields);
  }
}
