import { basename } from "node:path";
import { pipeline, Readable } from "node:stream";
import { CsvError, parse } from "csv-parse";
import { damaged } from "../input.ts";
import type { Header } from "./csv-header.ts";
import { textOf } from "./text.ts";

export interface Row {
  place: string;
  cells: string[];
}

const LONGEST_ROW = 16 * 1024 * 1024;
const OPEN_QUOTE = "a quote is opened and not closed";

/** The rows below the header, numbered as a spreadsheet shows them. Empty ones are left out. */
export async function* rowsOf(path: string, header: Header, trim: boolean): AsyncGenerator<Row> {
  const placeOf = (index: number) => `${basename(path)}, row ${header.line + index}`;
  let lastPiece = "";
  async function* table(): AsyncGenerator<string> {
    let above = header.offset;
    for await (const piece of textOf(path)) {
      if (piece.length > above) yield piece.slice(above);
      above = Math.max(0, above - piece.length);
      lastPiece = piece;
    }
  }
  const parser = parse({
    delimiter: header.separator,
    record_delimiter: ["\r\n", "\n", "\r"],
    ltrim: trim,
    raw: true,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: LONGEST_ROW,
  });
  const rows: AsyncIterable<{ record: string[]; raw: string }> = parser;
  // A failure reaches the loop through the parser, which the pipeline destroys with it.
  pipeline(Readable.from(table()), parser, () => {});

  let index = -1;
  let shortRow: string | undefined;
  try {
    for await (const { record: cells, raw } of rows) {
      index += 1;
      shortRow = undefined;
      if (isFiller(cells, header)) continue;
      const place = placeOf(index);
      if (cells.some((cell) => swallowsRows(cell, raw))) throw damaged(`${place},`, OPEN_QUOTE);
      if (cells.length <= Math.max(...header.positions.values())) shortRow = place;
      if (index > 0) yield { place, cells };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === "CSV_QUOTE_NOT_CLOSED" ? OPEN_QUOTE : error.message;
    throw damaged(`${placeOf(parser.info.records)},`, cause);
  }
  if (shortRow && !/[\r\n]$/.test(lastPiece)) {
    throw damaged(`${shortRow},`, "the file ends in the middle of the row");
  }
}

/** An empty row, a code fence from a chat, or the header again where two files were joined. */
function isFiller(cells: string[], header: Header): boolean {
  const trimmed = cells.map((cell) => cell.trim());
  const all = trimmed.join("");
  return all === "" || all === "```" || header.names.every((name, at) => name === trimmed[at]);
}

/** A stray quote is forgiven within a line. Across lines it would join comments into one. */
function swallowsRows(cell: string, raw: string): boolean {
  return /[\r\n]/.test(cell) && !raw.includes(`"${cell.replaceAll('"', '""')}"`);
}
