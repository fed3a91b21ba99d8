import { setImmediate as nextTurn } from "node:timers/promises";
import { type ModeratedPages, pagesOfGroups } from "../groups/moderated-pages.ts";
import type { Database } from "../ledger/database.ts";
import { unindexed } from "../ledger/sql.ts";
import { phraseOf } from "../search/search-index.ts";
import type { Term } from "../search/terms.ts";
import { isPublicNote, type Note, nextNoteId, notesWhere, requireNote } from "./note.ts";

// Lists that are the same for everyone: the visible notes of the pages that no private group claims.

const FOUND_AT_ONCE = 20;
/** A search goes through this many ids at a time, and lets other requests in between. */
const IDS_PER_TURN = 10_000;

function publicPages(db: Database): ModeratedPages {
  return pagesOfGroups(db, (group) => !group.private);
}

export function latestPublicNotes(db: Database, count: number): Note[] {
  const { where, values } = publicPages(db);
  const chosen = `status = 'visible' AND ${where} ORDER BY posted_at DESC, id DESC LIMIT :count`;
  return [...notesWhere(db, chosen, { ...values, count })];
}

/** Without those that the docs have overtaken, and without replies, which say little by themselves. */
export function bestPublicNotes(db: Database, count: number): Note[] {
  const { where, values } = publicPages(db);
  const chosen = `
    up - down > 0 AND ${where} AND ${unindexed("status")} = 'visible'
    AND reply_to IS NULL AND resolved_at IS NULL AND outdated_seq IS NULL
    ORDER BY up - down DESC, id DESC LIMIT :count`;
  return [...notesWhere(db, chosen, { ...values, count })];
}

export interface Found {
  notes: Note[];
  /** Given as `before`, it continues the search. */
  next: number | null;
}

/** The notes whose text has every term, the last added first. */
export async function searchPublicNotes(
  db: Database,
  terms: Term[],
  before = Number.MAX_SAFE_INTEGER,
): Promise<Found> {
  if (terms.length === 0) return { notes: [], next: null };
  const match = terms.map(({ tokens }) => `text : ${phraseOf(tokens)}`).join(" AND ");
  const ids: number[] = [];
  let last = idBelow(db, Math.min(before, nextNoteId(db)));
  while (last !== undefined && ids.length <= FOUND_AT_ONCE) {
    const first = last - IDS_PER_TURN;
    ids.push(...matchesBetween(db, match, first, last));
    last = idBelow(db, first);
    await nextTurn();
  }
  const shown = ids.slice(0, FOUND_AT_ONCE);
  return {
    // One may have been removed or made private between two turns.
    notes: shown.map((id) => requireNote(db, id)).filter((note) => isPublicNote(db, note)),
    next: ids.length > FOUND_AT_ONCE ? (shown.at(-1) ?? null) : null,
  };
}

/** An import keeps its ids, so there can be wide gaps between them. */
function idBelow(db: Database, id: number): number | undefined {
  return db.value("SELECT id FROM notes WHERE id < ? ORDER BY id DESC LIMIT 1", id);
}

function matchesBetween(db: Database, match: string, first: number, last: number): number[] {
  const { where, values } = publicPages(db);
  // JavaScript's numbers are bound as reals, and FTS5 narrows its search only by integers.
  return db.column(
    `SELECT id FROM note_search CROSS JOIN notes ON notes.id = note_search.rowid
     WHERE note_search MATCH :match
       AND note_search.rowid BETWEEN CAST(:first AS INTEGER) AND CAST(:last AS INTEGER)
       AND status = 'visible' AND ${where}
     ORDER BY note_search.rowid DESC LIMIT ${FOUND_AT_ONCE + 1}`,
    { ...values, match, first, last },
  );
}
