import type { Database } from "../../ledger/database.ts";
import { sqlNames, unindexed } from "../../ledger/sql.ts";
import { flagsClosed } from "../../moderation/flag-events.ts";
import { HELD } from "../../notes/holds.ts";
import type { Note } from "../../notes/note.ts";
import { PINNED, REMOVED } from "../../notes/status.ts";
import { IS_SPAM } from "../lessons.ts";

// What the moderators have made of a note, which outranks what Akismet makes of it.

/** The events by which a moderator can accept a note. */
const ACCEPTING = [HELD.off, REMOVED.off, PINNED.on, flagsClosed];

const DECIDING = new Set([...ACCEPTING, REMOVED.on].map(({ name }) => name));

export function isDeciding({ type }: { type: string }): boolean {
  return DECIDING.has(type);
}

/**
 * Whether someone has accepted its present text. That takes an action on notes or flags: whoever
 * removes a policy releases notes without reading them.
 */
export function wasAccepted(db: Database, { id, textSeq }: Note): boolean {
  return (
    db.value(
      `SELECT 1 FROM noted_events AS accepting
       WHERE note = :id AND ${unindexed("seq")} > :textSeq AND actor NOT NULL
         AND ${unindexed("type")} IN (${sqlNames(...ACCEPTING)})
         AND coalesce(data ->> 'outcome', 'dismissed') = 'dismissed'
         AND ${unindexed("seq")} NOT IN (SELECT seq FROM undone_events)
         AND (SELECT type GLOB 'note.*' OR type GLOB 'flag.*' FROM events WHERE seq = accepting.action)`,
      { id, textSeq },
    ) === 1
  );
}

export function wasRemovedAsSpam(db: Database, { id }: Note): boolean {
  return db.value(`SELECT 1 FROM notes WHERE id = ? AND ${IS_SPAM}`, id) === 1;
}
