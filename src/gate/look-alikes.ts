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

export function resemblesAnother(db: Database, handle: string): boolean {
  const look = lookOf(handle);
  return db
    .column<string>("SELECT value FROM contents WHERE field = 'handle'")
    .some((theirs) => theirs !== handle && lookOf(theirs) === look);
}
