import type { Context } from "../../core/context.ts";
import { isPrivatePage } from "../../groups/group.ts";
import { requireRole } from "../../groups/permissions.ts";
import type { Database } from "../../ledger/database.ts";
import { aliasSet } from "../../notes/aliases.ts";
import type { HoldReason } from "../../notes/holds.ts";
import { hold, isHeldFor } from "../../notes/holds.ts";
import { importStarted, noteImported, UNIMPORTED, versionImported } from "../../notes/imported.ts";
import { moveNote } from "../../notes/move-note.ts";
import { findNote, type Note, nextNoteId, notesOfPage, requireNote } from "../../notes/note.ts";
import { currentKey, keysOf } from "../../notes/places.ts";
import { REMOVED, turnOff } from "../../notes/status.ts";
import { earlierParent, knownNote } from "./recognise.ts";
import type { Spool, Spooled } from "./spool.ts";
import {
  awaitAnswer,
  describeImported,
  settleImported,
  type Unanswered,
} from "./store-for-writers.ts";

export interface Renumbered {
  from: number;
  to: number;
}

/** One import, as its batches go by. */
export interface Storing {
  spool: Spool;
  highestId: number;
  isKnownSite: boolean;
  imported: number;
  feedback: number;
  unanswered: Unanswered;
  renumbered: Renumbered[];
  heldAsPrivate: number[];
  /** Null until it has changed anything. */
  action: number | null;
}

export function requireImporter(context: Context): void {
  requireRole(context, "owner", "import notes");
}

/** Comes before each change. Every batch starts with this event, since it is what silences mail and webhooks. */
export function startBatch(context: Context, job: Storing): void {
  if (context.appended.length === 0)
    job.action = context.append(importStarted, { highestId: job.highestId }).action;
}

/** Stores the records that are new. An import with nothing new leaves no trace in the ledger. */
export function storeBatch(context: Context, records: Spooled[], job: Storing): void {
  const { db } = context;
  requireImporter(context);
  for (const record of records) {
    const known = knownNote(db, record, job.isKnownSite);
    const wasUndone =
      known?.status === "removed" && known.removedFor === UNIMPORTED && !known.erased;
    const isNew = !known || wasUndone;
    if (isNew) {
      startBatch(context, job);
      job.imported += 1;
    }
    if (wasUndone) bringBack(context, known, record);
    const id = known?.id ?? storeNote(context, record, job);
    job.spool.setNote(record.row, id);
    awaitAnswer(job.unanswered, id, record);
    if (isNew) settleImported(context, id, record, job.unanswered);
    if (isNew && record.history?.isPrivate) {
      const note = requireNote(db, id);
      if (note.status === "pending" && isHeldFor(db, note, "private")) job.heldAsPrivate.push(id);
    }
  }
}

/** Perhaps to another page, if the first try had its rewrites wrong. */
function bringBack(context: Context, note: Note, record: Spooled): void {
  if (note.replyTo === null) moveNote(context, note, record.page);
  const { page } = requireNote(context.db, note.id);
  for (const reason of holdsOfRecord(context.db, record, page)) hold(context, note.id, reason);
  turnOff(context, REMOVED, note);
}

/** What was private there must not become public here, whatever becomes of its status. */
function holdsOfRecord(db: Database, { history }: Spooled, page: string): HoldReason[] {
  const isExposed = history?.isPrivate && !isPrivatePage(db, currentKey(db, page));
  return isExposed ? [...(history.holds ?? []), "private"] : (history?.holds ?? []);
}

function storeNote(context: Context, record: Spooled, { spool, renumbered }: Storing): number {
  const { db } = context;
  const { text, author: name, email, ip, history, parentRow } = record;
  const id = record.id !== null && !findNote(db, record.id) ? record.id : nextNoteId(db);
  if (record.id !== null && id !== record.id) renumbered.push({ from: record.id, to: id });

  const replyTo = parentRow === null ? earlierParent(db, record) : spool.noteOf(parentRow);
  const page = replyTo === null ? record.page : requireNote(db, replyTo).page;
  const holds = holdsOfRecord(db, record, page);
  const isHeldOnlyHere = record.status === "visible" && holds.length > 0;
  const reason = isHeldOnlyHere ? holds[0] : history?.reason;
  context.append(
    noteImported,
    {
      ...record,
      id,
      page,
      replyTo,
      status: isHeldOnlyHere ? "pending" : record.status,
      reason: record.isSpam ? "spam" : (reason ?? undefined),
      pinned: record.pinned || undefined,
      locked: history?.locked || undefined,
    },
    { text, name, email, address: ip },
  );

  describeImported(context, { id, replyTo }, record);
  for (const [index, { at, text }] of history?.edits.entries() ?? [])
    context.append(versionImported, { id, version: index + 2, at }, { text });
  for (const each of holds) hold(context, id, each);
  for (const alias of history?.aliases ?? []) {
    const isFree =
      currentKey(db, alias) === alias &&
      keysOf(db, alias).length === 1 &&
      notesOfPage(db, alias).length === 0;
    if (isFree)
      context.append(aliasSet, { page: alias, target: currentKey(db, page), previous: null });
  }
  return id;
}
