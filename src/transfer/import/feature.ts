import { z } from "zod";
import type { Reversal } from "../../core/reversal.ts";
import { reversal } from "../../core/reversal.ts";
import { requireRole } from "../../groups/permissions.ts";
import { defineEvent, type Feature } from "../../ledger/events.ts";
import { noteEdited } from "../../notes/content.ts";
import {
  insertNote,
  markupSchema,
  requireNote,
  reserveNoteIds,
  statusSchema,
} from "../../notes/note.ts";
import { currentKey } from "../../notes/places.ts";
import { REMOVED, turnOn } from "../../notes/status.ts";

/** Sets aside the ids that the import will keep, so that a note posted meanwhile takes none. */
export const importStarted = defineEvent(
  "import.started",
  z.object({ highestId: z.int() }),
  (db, { highestId }) => reserveNoteIds(db, highestId),
);

/** Erasable: `text`, `name`, `email`, `address`. The votes are totals: nobody knows who cast them. */
export const noteImported = defineEvent(
  "note.imported",
  z.object({
    id: z.int(),
    page: z.string(),
    replyTo: z.int().nullable(),
    postedAt: z.int(),
    markup: markupSchema,
    status: statusSchema,
    up: z.int(),
    down: z.int(),
    origin: z.string(),
    /** Why it is pending or removed. */
    reason: z.string().optional(),
    pinned: z.literal(true).optional(),
    locked: z.literal(true).optional(),
  }),
  (db, data, header) => {
    const { id, reason = null, pinned = false, locked = false } = data;
    insertNote(db, { ...data, page: currentKey(db, data.page), account: null }, header);
    db.run("INSERT INTO imported_notes VALUES (:origin, :id, :page)", data);
    if (reason === null && !pinned && !locked) return;
    db.run(
      "UPDATE notes SET held_for = :reason, removed_for = :reason, pinned = :pinned, locked = :locked WHERE id = :id",
      { id, reason, pinned: Number(pinned), locked: Number(locked) },
    );
  },
);

/** Erasable: `text`. */
export const versionImported = defineEvent(
  "note.version-imported",
  z.object({ id: z.int(), version: z.int(), at: z.int() }),
  (db, { id, version, at }, header) =>
    noteEdited.derive(db, { id, version }, { ...header, at, actor: null }),
);

/** Why a note is removed, when its import was undone. Importing it again brings it back. */
export const UNIMPORTED = "import-undone";

export const IMPORT_REVERSALS: Reversal[] = [
  reversal(importStarted, (context, data) => {
    requireRole(context, "owner", "undo an import");
    context.append(importStarted, data);
  }),
  reversal(noteImported, (context, { id }) => {
    requireRole(context, "owner", "undo an import");
    turnOn(context, REMOVED, requireNote(context.db, id), UNIMPORTED);
  }),
];

export const importsFeature: Feature = {
  events: [importStarted, noteImported, versionImported],
};
