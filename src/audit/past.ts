import { z } from "zod";
import { handleOf } from "../accounts/account.ts";
import { EVENTS } from "../all-events.ts";
import { pageKey } from "../bundle/page-key.ts";
import { familyOf } from "../core/actions.ts";
import type { Reading } from "../core/context.ts";
import { requireModeratedPages } from "../groups/moderated-pages.ts";
import { requireRole } from "../groups/permissions.ts";
import { readContent, type StoredEvent } from "../ledger/chain.ts";
import type { Database } from "../ledger/database.ts";
import { sqlNames, unindexed } from "../ledger/sql.ts";
import { aliasSet } from "../notes/aliases.ts";
import { authorOf } from "../notes/authorship.ts";
import { noteImported, versionImported } from "../notes/imported.ts";
import { noteMoved } from "../notes/move-note.ts";
import { pageMoved } from "../notes/move-pages.ts";
import { markupSchema, type Note, notesOfPage } from "../notes/note.ts";
import { currentKey, keysOf } from "../notes/places.ts";
import { notePosted } from "../notes/post.ts";
import { displayOrder, missingAncestors } from "../notes/threads.ts";
import { voteCast } from "../notes/votes.ts";
import { dayOf, isoTime, parseMoment } from "../system/time.ts";

const REPLAYED_FAMILIES = [notePosted, voteCast].map(({ name }) => familyOf(name));
const OF_NOTES_AND_VOTES = sqlNames(
  ...[...EVENTS.values()].filter(({ name }) => REPLAYED_FAMILIES.includes(familyOf(name))),
);

export const pastNoteSchema = z.object({
  id: z.int(),
  replyTo: z.int().nullable(),
  depth: z.int(),
  /** True for the placeholder over a reply. */
  removed: z.boolean(),
  author: z.string().nullable(),
  handle: z.string().nullable(),
  postedAt: z.string(),
  version: z.int(),
  markup: markupSchema,
  /** Null if it has been erased since. */
  text: z.string().nullable(),
  up: z.int(),
  down: z.int(),
});
export type PastNote = z.infer<typeof pastNoteSchema>;

/**
 * A page's own notes as they stood, by replaying the events of every note that may have been on it.
 * An imported note counts from the day it was written, with the votes that it came with.
 */
export function pageAsItStood(
  reading: Reading,
  replay: (events: StoredEvent[]) => Database,
  given: { page: string; at: string },
): { page: string; at: string; notes: PastNote[] } {
  const { db, config } = reading;
  const page = pageKey(given.page, config.rewrites);
  const at = parseMoment(given.at, "end");
  const { where, values } = requireModeratedPages(reading, "see a page's past");
  requireRole(reading, "moderator", "see this page's past", { page: currentKey(db, page) });

  const past = replay(
    db.all<StoredEvent>(
      `WITH RECURSIVE candidates (id) AS (
         SELECT id FROM notes WHERE ${where} AND page IN (
           SELECT :now UNION
           SELECT page FROM noted_events JOIN notes ON id = note
           WHERE type = ${sqlNames(noteMoved)} AND data ->> 'from' IN (SELECT value FROM json_each(:keys))
         )
         -- A reply needs its parent, which is on another page if it only showed here through a link.
         UNION SELECT reply_to FROM candidates JOIN notes USING (id) WHERE reply_to NOT NULL
       )
       SELECT noted_events.* FROM candidates CROSS JOIN noted_events ON note = ${unindexed("candidates.id")}
       WHERE ${unindexed("type")} IN (${OF_NOTES_AND_VOTES})
         AND (at <= :at OR type = ${sqlNames(noteImported)}
              OR type = ${sqlNames(versionImported)} AND data ->> 'at' <= :at)
       UNION ALL
       SELECT * FROM noted_events WHERE type IN (${sqlNames(pageMoved, aliasSet)}) AND at <= :at
       ORDER BY seq`,
      {
        ...values,
        at,
        now: currentKey(db, page),
        keys: JSON.stringify(keysOf(db, currentKey(db, page))),
      },
    ),
  );
  try {
    const written = notesOfPage(past, currentKey(past, page)).filter(
      ({ postedAt }) => postedAt <= at,
    );
    const notes = displayOrder([...written, ...missingAncestors(past, written)], {
      day: dayOf(at),
      sort: config.sort,
    });
    return { page, at: isoTime(at), notes: notes.map((note) => pastNote(db, note)) };
  } finally {
    past.close();
  }
}

function pastNote(db: Database, note: Note): PastNote {
  const { id, replyTo, depth, version, markup, up, down } = note;
  const removed = note.status !== "visible";
  return {
    id,
    replyTo,
    depth,
    removed,
    author: removed ? null : authorOf(db, note),
    handle: removed ? null : (handleOf(db, note.account) ?? null),
    postedAt: isoTime(note.postedAt),
    version,
    markup,
    text: removed ? null : (readContent(db, note.textSeq, "text") ?? null),
    up,
    down,
  };
}
