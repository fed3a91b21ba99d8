import type { Context } from "../access/context.ts";
import { requireRole } from "../access/permissions.ts";
import type { Database } from "../ledger/database.ts";
import { findNote, nextNoteId } from "../notes/note.ts";
import { importStarted, noteImported } from "./feature.ts";
import type { ImportRecord } from "./record.ts";

export interface Renumbered {
  from: number;
  to: number;
}

export interface Stored {
  imported: number;
  renumbered: Renumbered[];
  /** The import's action, once it has changed anything. */
  action: number | undefined;
}

export function requireImporter(context: Context): void {
  requireRole(context, "owner", "import notes");
}

/** Stores the records that are new. An import with nothing new leaves no trace in the ledger. */
export function storeBatch(
  context: Context,
  records: ImportRecord[],
  job: { highestId: number; action: number | undefined },
): Stored {
  const { db } = context;
  requireImporter(context);
  const stored: Stored = { imported: 0, renumbered: [], action: job.action };
  for (const record of records) {
    const origin = `phpnet:${record.key}:${record.postedAt / 1000}`;
    if (wasImported(db, { ...record, origin })) continue;
    stored.action ??= context.append(importStarted, { highestId: job.highestId }).action;
    const id = record.id !== null && !findNote(db, record.id) ? record.id : nextNoteId(db);
    const content = { text: record.text, name: record.author };
    context.append(noteImported, { ...record, origin, id, replyTo: null }, content);
    stored.imported += 1;
    if (record.id !== null && id !== record.id) stored.renumbered.push({ from: record.id, to: id });
  }
  return stored;
}

/** Two sites can use one id, so the origin alone proves nothing: the page or the text must agree. */
function wasImported(db: Database, record: ImportRecord & { origin: string }): boolean {
  return Boolean(
    db.value(
      `SELECT 1
       FROM imported_notes AS imported
       JOIN notes ON notes.id = imported.note
       LEFT JOIN contents ON contents.seq = notes.posted_seq AND contents.field = 'text'
       WHERE imported.origin = :origin AND (imported.page = :page OR contents.value = :text)`,
      record,
    ),
  );
}
