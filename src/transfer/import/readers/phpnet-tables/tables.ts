import type { Skipped } from "../../record.ts";

export type Table = "note" | "votes";

/** A row of either table. NULL is an empty cell. */
export interface TableRow {
  place: string;
  table: Table;
  columns: readonly string[];
  cells: string[];
}

/** Neither table has nearly so many, and each cell may be long. */
export const MOST_CELLS = 100;
/** In php.net's order. Only the older schema has the last column of `note`. */
const NOTE_COLUMNS = "id sect user note ts status lang votes rating updated removed".split(" ");
const VOTES_COLUMNS = "id note_id ip hostip ts vote".split(" ");

export function isTable(name: string | undefined): name is Table {
  return name === "note" || name === "votes";
}

/** Takes the names in lower case and without punctuation. */
export function tableWithColumns(names: string[]): Table | undefined {
  const hasAll = (...needed: string[]) => needed.every((name) => names.includes(name));
  if (hasAll("sect", "note", "ts")) return "note";
  return hasAll("noteid", "vote") ? "votes" : undefined;
}

/** Without `given`, the row must have all of php.net's columns. */
export function tableRow(
  { place, table, cells }: Omit<TableRow, "columns">,
  given?: readonly string[],
): TableRow | Skipped {
  const columns = given ?? usualColumns(table, cells.length);
  if (cells.length === columns.length) return { place, table, columns, cells };
  const cause = `it has ${cells.length} values for the ${columns.length} columns of ${table}`;
  return { place, reason: "bad_fields", cause };
}

function usualColumns(table: Table, count: number): string[] {
  if (table === "votes") return VOTES_COLUMNS;
  return count === NOTE_COLUMNS.length ? NOTE_COLUMNS : NOTE_COLUMNS.slice(0, -1);
}
