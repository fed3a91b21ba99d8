import { z } from "zod";
import type { Context, Viewer } from "../core/context.ts";
import { moderatesPage } from "../groups/permissions.ts";
import type { Erasable } from "../ledger/chain.ts";
import { defineEvent, type EventType } from "../ledger/events.ts";
import { markHistorySpoilt } from "../ledger/page-changes.ts";
import { Refusal } from "../refusal.ts";
import { isOwner, noteOfSecret } from "./authorship.ts";
import {
  type Note,
  requireReadableNote,
  requireVisibleNote,
  type Status,
  updateNote,
} from "./note.ts";

/** `reason` is why the note is held or removed, and in the opposite event, why it had been. */
const switchSchema = z.object({ id: z.int(), reason: z.string().nullable() });

export type SwitchEvent = EventType<z.infer<typeof switchSchema>>;

/** One fact about a note that is either so or not, with an event for each way. */
export interface Switch {
  on: SwitchEvent;
  off: SwitchEvent;
  isOn(note: Note): boolean;
  reasonOf(note: Note): string | null;
}

function switchEvent(name: string, assignments: string): SwitchEvent {
  return defineEvent(name, switchSchema, (db, { id, reason }, header) =>
    updateNote(db, id, header, assignments, { reason, actor: header.actor }),
  );
}

export const HELD: Switch = {
  on: switchEvent("note.held", "approved = 0, held_for = :reason"),
  off: switchEvent("note.approved", "approved = 1"),
  isOn: (note) => !note.approved,
  reasonOf: (note) => note.heldFor,
};

/** Erasable: `message`, to the author of a rejected note. */
export const REMOVED: Switch = {
  on: switchEvent("note.removed", "removed = 1, removed_for = :reason"),
  off: switchEvent("note.restored", "removed = 0"),
  isOn: (note) => note.status === "removed",
  reasonOf: (note) => note.removedFor,
};

export const PINNED: Switch = {
  on: switchEvent("note.pinned", "pinned = 1"),
  off: switchEvent("note.unpinned", "pinned = 0"),
  isOn: (note) => note.pinned === 1,
  reasonOf: () => null,
};

export const LOCKED: Switch = {
  on: switchEvent("note.locked", "locked = 1, locked_by = :actor"),
  off: switchEvent("note.unlocked", "locked = 0"),
  isOn: (note) => note.locked === 1,
  reasonOf: () => null,
};

export const SWITCHES: Switch[] = [HELD, REMOVED, PINNED, LOCKED];
export const statusEvents: SwitchEvent[] = SWITCHES.flatMap(({ on, off }) => [on, off]);

// Asking for what is so already appends nothing, so that a request can be repeated.

export function turnOn(
  context: Context,
  which: Switch,
  note: Note,
  reason: string | null = null,
  erasable?: Erasable,
): void {
  if (!which.isOn(note)) context.append(which.on, { id: note.id, reason }, erasable);
}

export function turnOff(context: Context, which: Switch, note: Note): void {
  if (which.isOn(note)) context.append(which.off, { id: note.id, reason: which.reasonOf(note) });
}

/** An author's own lock does not bind them, so anyone else's takes its place. */
export function lockNote(context: Context, note: Note): void {
  const isAuthorsLock = isOwner({ db: context.db, caller: { account: note.lockedBy } }, note);
  if (!note.locked || (isAuthorsLock && !isOwner(context, note)))
    context.append(LOCKED.on, { id: note.id, reason: null });
}

export const noteErased = defineEvent(
  "note.erased",
  z.object({ id: z.int() }),
  (db, { id }, header) => {
    updateNote(db, id, header, "erased = 1, removed = 1, text_seq = :seq", { seq: header.seq });
    markHistorySpoilt(db, header.seq);
  },
);

export function requireUnerased({ id, erased }: Note): void {
  if (erased)
    throw new Refusal("conflict", `Note ${id} was erased, and nothing can bring it back.`);
}

/** Of a note that is not visible, only its author and the moderators may know. */
export function noteStatus(viewer: Viewer, id: number): { id: number; status: Status } {
  const note = requireReadableNote(viewer, id);
  const mayKnow =
    noteOfSecret(viewer) === id || isOwner(viewer, note) || moderatesPage(viewer, note.page);
  return { id, status: (mayKnow ? note : requireVisibleNote(viewer, id)).status };
}
