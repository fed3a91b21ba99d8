import { z } from "zod";
import { handleOf } from "../access/account.ts";
import type { Context, Viewer } from "../access/context.ts";
import { moderatesPage, requireRole } from "../access/permissions.ts";
import { readContent } from "../ledger/chain.ts";
import { defineEvent } from "../ledger/feature.ts";
import { Refusal } from "../refusal.ts";
import { isoTime } from "../system/time.ts";
import { needsReview, requireAuthorOrModerator } from "./authorship.ts";
import {
  requireNote,
  requireReadableNote,
  requireVisibleNote,
  type Status,
  updateNote,
} from "./note.ts";
import { noteHeld } from "./status.ts";
import { checkText } from "./text.ts";

/** Erasable: `text`. */
export const noteEdited = defineEvent(
  "note.edited",
  z.object({ id: z.int(), version: z.int() }),
  (db, { id, version }, header) => {
    const { seq, at, actor } = header;
    db.run(
      `INSERT INTO note_versions (note, version, text_seq, editor, at)
       VALUES (:id, :version, :seq, :actor, :at)`,
      { id, version, seq, actor, at },
    );
    updateNote(db, id, header, "version = :version, text_seq = :seq, edited_at = :at", {
      version,
      seq,
      at,
    });
  },
);

export interface Edit {
  id: number;
  text: string;
  /** The version that the editor saw. Without it, the edit goes on top of whatever is there. */
  baseVersion?: number;
}

export function editNote(
  context: Context,
  { id, text: given, baseVersion }: Edit,
): { id: number; version: number; status: Status } {
  const { db } = context;
  const note = requireReadableNote(context, id);
  requireAuthorOrModerator(context, note, "edit");
  if (note.status === "removed" && !moderatesPage(context, note.page))
    requireVisibleNote(context, id);
  const text = checkText(given);
  const unchanged = text === readContent(db, note.textSeq, "text");
  if (unchanged) return { id, version: note.version, status: note.status };
  if (baseVersion !== undefined && baseVersion !== note.version) {
    throw new Refusal(
      "edit_conflict",
      `Note ${id} is at version ${note.version}, not ${baseVersion}: someone edited it first. Read it again, then edit.`,
    );
  }
  // Otherwise a harmless note could be approved, and then be edited into anything.
  if (note.status === "visible" && needsReview(context, note.page))
    context.append(noteHeld, { id });
  const version = note.version + 1;
  context.append(noteEdited, { id, version }, { text });
  return { id, version, status: requireNote(db, id).status };
}

export interface Version {
  version: number;
  at: string;
  editor: string | null;
  text: string | null;
}

export function noteHistory(context: Viewer, id: number): { id: number; versions: Version[] } {
  const { db } = context;
  requireRole(context, "moderator", "read this note's history", requireReadableNote(context, id));
  const rows = db.all<{ version: number; at: number; editor: number | null; textSeq: number }>(
    "SELECT version, at, editor, text_seq AS textSeq FROM note_versions WHERE note = ? ORDER BY 1",
    id,
  );
  const versions = rows.map(({ version, at, editor, textSeq }) => ({
    version,
    at: isoTime(at),
    editor: handleOf(db, editor) ?? null,
    text: readContent(db, textSeq, "text") ?? null,
  }));
  return { id, versions };
}
