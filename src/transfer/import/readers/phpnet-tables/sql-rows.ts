import { basename } from "node:path";
import { damaged, linesOf } from "../../input.ts";
import { IMPORT_LIMITS, refuseOverLimit, tooLong } from "../../limits.ts";
import type { ReadOptions, Skipped } from "../../record.ts";
import { SqlStatements } from "./sql-statements.ts";
import { SqlTokens } from "./sql-tokens.ts";
import type { TableRow } from "./tables.ts";

const FIRST_REMARK = /^-- (MySQL|MariaDB) dump \d/;
const LAST_REMARK = "-- Dump completed";

/** The rows of `note` and `votes` in a dump. Nothing in it is run. */
export async function* sqlRows(
  path: string,
  { onNotice }: ReadOptions,
): AsyncGenerator<TableRow | Skipped> {
  const name = basename(path);
  const tokens = new SqlTokens();
  const statements = new SqlStatements();
  let number = 0;
  let awaitsLastRemark = false;
  for await (const bytes of linesOf(path, IMPORT_LIMITS.whole)) {
    number += 1;
    let place = `${name}, line ${number}`;
    if (!bytes) throw refuseOverLimit(place, tooLong("the line", IMPORT_LIMITS.whole));
    const line = bytes.toString("latin1");
    if (FIRST_REMARK.test(line)) awaitsLastRemark = true;
    if (line.startsWith(LAST_REMARK)) awaitsLastRemark = false;
    let rows = 0;
    for (const token of tokens.take(line)) {
      const row = statements.take(token, place);
      if (!row) continue;
      yield row;
      rows += 1;
      place = `${name}, line ${number}, row ${rows + 1}`;
    }
  }
  if (tokens.isOpen || statements.isOpen)
    throw damaged(`${name}, line ${number},`, "the file ends inside a statement");
  if (awaitsLastRemark)
    onNotice?.(`${name} lacks mysqldump's last line, "${LAST_REMARK}", so it may be cut short.`);
}
