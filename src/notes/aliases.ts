import type { Database } from "../ledger/database.ts";
import { markPageChanged } from "../ledger/page-changes.ts";

// A page that has moved keeps its old key as an alias. An alias never points to another alias.

/** The key under which a page's notes are now kept. */
export function currentKey(db: Database, key: string): string {
  return db.value("SELECT target FROM page_aliases WHERE page = ?", key) ?? key;
}

/** Every key that shows a page's notes. */
export function keysShowing(db: Database, page: string): string[] {
  return [page, ...db.column<string>("SELECT page FROM page_aliases WHERE target = ?", page)];
}

/** For deriving: readers can tell that event `seq` changed these notes. */
export function markNotesChanged(db: Database, page: string, seq: number): void {
  for (const key of keysShowing(db, page)) markPageChanged(db, key, seq);
}
