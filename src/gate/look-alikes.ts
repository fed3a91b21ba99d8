import { handleOf } from "../accounts/account.ts";
import { includesRole, ROLES } from "../core/roles.ts";
import type { Database } from "../ledger/database.ts";

/** The same for handles that are easily taken for each other, such as `admin`, `adm1n` and `adrnin.`. */
function lookOf(handle: string): string {
  return handle
    .toLowerCase()
    .replace(/[._-]/g, "")
    .replaceAll("rn", "m")
    .replaceAll("vv", "w")
    .replace(/[1i]/g, "l")
    .replaceAll("0", "o");
}

/** Whether a handle looks like that of someone else who was made a moderator, or more, of any group. */
export function resemblesStaff(db: Database, handle: string): boolean {
  const staff = db.column<number>(
    `SELECT creator FROM groups
     UNION SELECT account FROM roles WHERE role IN (SELECT value FROM json_each(?))`,
    JSON.stringify(ROLES.filter((role) => includesRole(role, "moderator"))),
  );
  return staff
    .flatMap((account) => handleOf(db, account) ?? [])
    .some((theirs) => theirs !== handle && lookOf(theirs) === lookOf(handle));
}
