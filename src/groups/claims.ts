import type { Database } from "../ledger/database.ts";

/** SQL that tests the column `notes.page`, with the values that it takes. */
export interface PageTest {
  where: string;
  values: Record<string, string>;
}

export function globsClaimedBy(db: Database, groups: number[]): string[] {
  return db.column(
    "SELECT DISTINCT glob FROM group_pages WHERE group_id IN (SELECT value FROM json_each(?))",
    JSON.stringify(groups),
  );
}

/**
 * Whether any of these groups claims the page. It is spelt out pattern by pattern, so that SQLite
 * can try it on an index alone. `name` starts the names of its values, so that one query can hold several such tests.
 */
export function claimedBy(db: Database, groups: number[], name: string): PageTest {
  const globs = globsClaimedBy(db, groups);
  // Unlike a chain of ORs, a CASE can be of any length.
  const tests = globs.map((_, index) => `WHEN notes.page GLOB :${name}${index} THEN 1`);
  return {
    where: globs.length === 0 ? "0" : `CASE ${tests.join(" ")} ELSE 0 END`,
    values: Object.fromEntries(globs.map((glob, index) => [`${name}${index}`, glob])),
  };
}
