import { statSync } from "node:fs";
import { skipOverLimit } from "../../limits.ts";
import { findHeader, HEADER_REACH } from "../csv-header.ts";
import { hasStrayCells, rowsOf } from "../csv-rows.ts";
import { findFields } from "../loose/fields.ts";
import { SourceFields } from "../source-fields.ts";
import { startOf } from "../text.ts";
import { openingOf, tableFilesIn } from "./containers.ts";
import { jsonRows } from "./json-rows.ts";
import type { PlacedRow, Wanted } from "./row.ts";
import { sqliteRows } from "./sqlite-rows.ts";

const READERS = { sqlite: sqliteRows, json: jsonRows, text: csvRows };

/** The wanted rows of all the tables in a SQLite, JSON or CSV file, or in a folder of such files. */
export async function* rowsIn(path: string, wanted: Wanted): AsyncGenerator<PlacedRow> {
  for (const file of statSync(path).isDirectory() ? tableFilesIn(path) : [path]) {
    const { container } = await openingOf(file);
    yield* READERS[container](file, wanted);
  }
}

async function* csvRows(path: string, wanted: Wanted): AsyncGenerator<PlacedRow> {
  const header = findHeader(await startOf(path, HEADER_REACH), (names) => {
    return { positions: findFields(names), isWhole: wanted(SourceFields.ofRow(names, [])) };
  });
  if (!header?.isWhole) return;
  const { names } = header;
  for await (const { place, cells, excess } of rowsOf(path, header, true)) {
    if (excess) {
      yield skipOverLimit(place, excess);
    } else if (hasStrayCells(cells, header)) {
      const cause = `it has ${cells.length} cells under ${names.length} columns, so a quote may be missing`;
      yield { place, reason: "bad_fields", cause };
    } else {
      yield { place, row: SourceFields.ofRow(names, cells) };
    }
  }
}
