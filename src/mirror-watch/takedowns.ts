import { OF_ACTION } from "../core/actions.ts";
import type { Database } from "../ledger/database.ts";
import { sqlNames, unindexed } from "../ledger/sql.ts";
import { HELD } from "../notes/holds.ts";
import { noteErased, REMOVED } from "../notes/status.ts";

// A takedown is an event that takes something out of the bundle: it removes, holds or erases a
// note that was shown, or makes a page private.

export interface Takedown {
  /** Any copy of this revision, or of a later one, is without it. */
  revision: number;
  /** The revision up to which a copy's history must go too, if any. */
  erasure: number | null;
}

const HIDING = [REMOVED.on, HELD.on, noteErased];
const IS_ERASURE = "seq IN (SELECT seq FROM history_spoilt)";
const IS_TAKEDOWN = `(${IS_ERASURE} OR ${unindexed("type")} IN (${sqlNames(...HIDING)})
  AND EXISTS (SELECT 1 FROM page_changes WHERE page_changes.seq = noted_events.seq))`;

export function takedownOfAction(db: Database, action: number): Takedown | undefined {
  return lastTakedown(db, OF_ACTION, { action });
}

/** `undefined` while the note is shown, and if it never was. */
export function takedownOfNote(db: Database, note: number): Takedown | undefined {
  const isShown = db.value("SELECT status FROM notes WHERE id = ?", note) === "visible";
  return isShown ? undefined : lastTakedown(db, "note = :note", { note });
}

function lastTakedown(db: Database, where: string, values: object): Takedown | undefined {
  const last = (test: string): number | undefined =>
    db.value(
      `SELECT seq FROM noted_events WHERE ${where} AND ${test} ORDER BY seq DESC LIMIT 1`,
      values,
    );
  const revision = last(IS_TAKEDOWN);
  return revision === undefined ? undefined : { revision, erasure: last(IS_ERASURE) ?? null };
}

/** The pages from which a note was last taken, as of a revision. */
export function pagesLastTakenDown(db: Database, revision: number, count: number): string[] {
  const events = HIDING.flatMap(({ name }) =>
    db.column<number>(
      "SELECT seq FROM events WHERE type = ? AND seq <= ? ORDER BY seq DESC LIMIT ?",
      name,
      revision,
      count,
    ),
  );
  return db.column(
    `SELECT page FROM page_changes WHERE seq IN (SELECT value FROM json_each(?))
     GROUP BY page ORDER BY max(seq) DESC LIMIT ?`,
    JSON.stringify(events),
    count,
  );
}
