import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { defineEvent } from "../core/events.ts";
import { isOvertaken } from "../core/undone.ts";
import { readContent } from "../ledger/chain.ts";
import type { Database } from "../ledger/database.ts";
import { unindexed } from "../ledger/sql.ts";
import { attachingOf, noteAttached } from "./attachments/attachment-list.ts";
import type { Note } from "./note.ts";
import { requireNote, updateNote } from "./note.ts";

// A note's content is what its writers can change: its text, and its attachments with their alt
// texts. Where a function takes `before`, it answers for the moment just before that event.

export const NOW = Number.MAX_SAFE_INTEGER;

/** Erasable: `text`. */
export const noteEdited = defineEvent({
  name: "note.edited",
  schema: z.object({ id: z.int(), version: z.int(), revertsTo: z.int().optional() }),
  derive(db, { id, version }, header) {
    const { seq, at, actor } = header;
    db.run(
      `INSERT INTO note_versions (note, version, text_seq, editor, at)
       VALUES (:id, :version, :seq, :actor, :at)`,
      { id, version, seq, actor, at },
    );
    const assignments = "version = :version, text_seq = :seq, edited_at = :at, editor = :actor";
    updateNote(db, id, header, assignments, { version, seq, at, actor });
  },
  sentence: ({ id, version, revertsTo }) =>
    revertsTo
      ? `reverted note ${id} to version ${revertsTo}`
      : `edited note ${id}, making version ${version}`,
  byReaders: true,
  undo(context, { id, version }, event): boolean {
    const { db } = context;
    if (isOvertaken(db, event, noteEdited)) return false;
    const text = textOfVersion(db, id, version - 1);
    const next = requireNote(db, id).version + 1;
    context.append(noteEdited, { id, version: next, revertsTo: version - 1 }, { text });
    return true;
  },
});

/** The events that hold the text, and the list of attachments if there is one. */
function contentEventsOf(
  db: Database,
  id: number,
  before: number,
): { text: number | null; attachments: number | null } {
  const text = db.value<number | null>(
    "SELECT max(text_seq) FROM note_versions WHERE note = ? AND text_seq < ?",
    id,
    before,
  );
  const attachments = db.value<number | null>(
    `SELECT max(seq) FROM noted_events WHERE note = ? AND ${unindexed("type")} = ? AND ${unindexed("seq")} < ?`,
    id,
    noteAttached.name,
    before,
  );
  return { text: text ?? null, attachments: attachments ?? null };
}

/** Whether the note says what it said before an event, whatever it has said in between. */
export function hasSameContent(db: Database, id: number, before: number): boolean {
  const [then, now] = [before, NOW].map((moment) => {
    const { text, attachments } = contentEventsOf(db, id, moment);
    return [text && readContent(db, text, "text"), attachingOf(db, attachments)];
  });
  return isDeepStrictEqual(then, now);
}

/** Who has posted, edited or attached to the note, other than in what was undone. `null` stands for an anonymous writer. */
export function writersOf(
  db: Database,
  { id, postedSeq }: Note,
  { after = 0, before = NOW }: { after?: number; before?: number } = {},
): (number | null)[] {
  return db.column(
    `SELECT DISTINCT actor FROM noted_events
     WHERE note = :id AND ${unindexed("seq")} > :after AND ${unindexed("seq")} < :before
       AND (${unindexed("seq")} = :postedSeq OR ${unindexed("type")} IN (:edited, :attached) AND ${unindexed("seq")} NOT IN (SELECT seq FROM undone_events))`,
    { id, postedSeq, after, before, edited: noteEdited.name, attached: noteAttached.name },
  );
}

export function eventOfVersion(db: Database, id: number, version: number): number | undefined {
  return db.value("SELECT text_seq FROM note_versions WHERE note = ? AND version = ?", id, version);
}

export function textOfVersion(db: Database, id: number, version: number): string | undefined {
  return db.value(
    `SELECT value FROM note_versions JOIN contents ON seq = text_seq AND field = 'text'
     WHERE note = ? AND version = ?`,
    id,
    version,
  );
}
