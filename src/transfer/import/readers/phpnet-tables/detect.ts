import { findHeader, type Header } from "../csv-header.ts";
import { findFields } from "../loose/fields.ts";
import { type Table, tableWithColumns } from "./tables.ts";

/** How a file holds the tables: as SQL, below a header, or as the bare rows of `mysqldump --tab`. */
export type Layout =
  | { kind: "sql" }
  | { kind: "header"; table: Table; header: Header }
  | { kind: "bare"; table: Table };

const SQL_REMARKS = /^(\s|(--|#|```).*|\/\*[\s\S]*?(\*\/;?|$))*/;
const SQL_STATEMENT =
  /^((CREATE|DROP)\s+(TABLE|DATABASE)|(INSERT|REPLACE)\s+(IGNORE\s+)?INTO|LOCK TABLES|START TRANSACTION|BEGIN;|USE\s+\S+;|SET\s+(NAMES|[@\w.]+\s*=))/i;
const BARE_NOTE =
  /^\d+\t[^\t\n]*\t[^\t\n]*\t([^\t\\]|\\.)*\t\d{4}-\d\d-\d\d [\d:]{8}\t[^\t\n]*\t[^\t\n]*\t\d+\t/s;
const BARE_VOTE = /^(\d+\t){4}\d{4}-\d\d-\d\d [\d:]{8}\t[01]\r?(\n|$)/;

export function layoutOf(start: string): Layout | undefined {
  if (SQL_STATEMENT.test(start.replace(SQL_REMARKS, ""))) return { kind: "sql" };
  if (BARE_NOTE.test(start)) return { kind: "bare", table: "note" };
  if (BARE_VOTE.test(start)) return { kind: "bare", table: "votes" };
  let table: Table | undefined;
  const header = findHeader(start, (names) => {
    table = tableWithColumns(names);
    return { positions: findFields(names), isWhole: table !== undefined };
  });
  return header && table && { kind: "header", table, header };
}

/** Any SQL counts, since the two tables may stand far into the dump of a whole database. */
export function isPhpNetTables(start: string): boolean {
  return !/^\s*[[{<]/.test(start) && layoutOf(start) !== undefined;
}
