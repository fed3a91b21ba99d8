import { z } from "zod";
import type { Context } from "../access/context.ts";
import { moderatesPage, requireRole } from "../access/permissions.ts";
import { readContent } from "../ledger/chain.ts";
import type { Database } from "../ledger/database.ts";
import { defineEvent } from "../ledger/feature.ts";
import { Refusal } from "../refusal.ts";
import { currentListing } from "./attachments.ts";
import { needsReview, requireAuthorOrModerator } from "./authorship.ts";
import {
  type Note,
  requireNote,
  requireReadableNote,
  requireVisibleNote,
  type Status,
  updateNote,
} from "./note.ts";
import { HELD, LOCKED, requireUnerased, turnOn } from "./status.ts";
import { checkText } from "./text.ts";

/** Erasable: `text`. */
export const noteEdited = defineEvent(
  "note.edited",
  z.object({ id: z.int(), version: z.int(), revertsTo: z.int().optional() }),
  (db, { id, version }, header) => {
    const { seq, at, actor } = header;
    db.run(
      `INSERT INTO note_versions (note, version, text_seq, editor, at)
       VALUES (:id, :version, :seq, :actor, :at)`,
      { id, version, seq, actor, at },
    );
    const assignments = "version = :version, text_seq = :seq, edited_at = :at, editor = :actor";
    updateNote(db, id, header, assignments, { version, seq, at, actor });
  },
);

export interface Edit {
  id: number;
  text: string;
  /** The version that the editor saw. Without it, the edit goes on top of whatever is there. */
  baseVersion?: number;
  /** The earlier version whose text this is. */
  revertsTo?: number;
}

export function editNote(
  context: Context,
  { id, text: given, baseVersion, revertsTo }: Edit,
): { id: number; version: number; status: Status } {
  const { db } = context;
  const note = requireReadableNote(context, id);
  requireAuthorOrModerator(context, note, "edit");
  if (note.status === "removed" && !moderatesPage(context, note.page))
    requireVisibleNote(context, id);
  requireUnerased(note);
  // An imported text may be over the limit, and must be able to come back.
  const text = revertsTo === undefined ? checkText(given) : given;
  const unchanged = text === readContent(db, note.textSeq, "text");
  if (unchanged) return { id, version: note.version, status: note.status };
  if (baseVersion !== undefined && baseVersion !== note.version) {
    throw new Refusal(
      "edit_conflict",
      `Note ${id} is at version ${note.version}, not ${baseVersion}: someone edited it first. Read it again, then edit.`,
      { baseVersion: note.version, currentText: readContent(db, note.textSeq, "text") ?? "" },
    );
  }
  context.guard.limit(context, "notes", note.page);
  const screening = context.guard.screen(context, { page: note.page, text, note: id });
  const isForReview = needsReview(context, note.page, context.treasury.carriedBy(context, id));
  const version = note.version + 1;
  context.append(noteEdited, { id, version, revertsTo }, { text });
  // Otherwise a harmless note could be approved, and then be edited into anything.
  if (note.status === "visible" && (isForReview || screening.holds))
    turnOn(context, HELD, note, "edit");
  screening.record(id, isForReview || note.status !== "visible");
  return { id, version, status: requireNote(db, id).status };
}

/** Nobody must let through a text that they have not read. `seen` is a revision. */
export function requireUnchanged(
  db: Database,
  { id, textSeq }: Note,
  seen: number | undefined,
): void {
  if (seen === undefined || Math.max(textSeq, currentListing(db, id) ?? 0) <= seen) return;
  throw new Refusal(
    "conflict",
    `Note ${id} has been edited since you read it. Go back, and read it again.`,
  );
}

/** Makes an earlier text the newest version. Nothing is lost, since every version stays. */
export function revertNote(
  context: Context,
  { id, version, lock, seen }: { id: number; version: number; lock?: boolean; seen?: number },
): ReturnType<typeof editNote> & { locked: boolean } {
  const note = requireReadableNote(context, id);
  requireRole(context, "moderator", "revert this note", note);
  requireUnerased(note);
  requireUnchanged(context.db, note, seen);
  const text = context.db.value<string>(
    `SELECT value FROM note_versions JOIN contents ON seq = text_seq AND field = 'text'
     WHERE note = ? AND version = ?`,
    id,
    version,
  );
  if (text === undefined) {
    throw new Refusal(
      "not_found",
      `Note ${id} has no version ${version}. Its versions count from 1 to ${note.version}.`,
    );
  }
  const edited = editNote(context, { id, text, revertsTo: version });
  if (lock) turnOn(context, LOCKED, note);
  return { ...edited, locked: Boolean(lock || note.locked) };
}
