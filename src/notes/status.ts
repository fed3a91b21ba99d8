import { z } from "zod";
import type { Context, Viewer } from "../access/context.ts";
import { moderatesPage, requireRole } from "../access/permissions.ts";
import { defineEvent, type EventType } from "../ledger/feature.ts";
import { Refusal } from "../refusal.ts";
import { isOwner, noteOfSecret, requireAuthorOrModerator } from "./authorship.ts";
import {
  type Note,
  requireNote,
  requireReadableNote,
  requireVisibleNote,
  type Status,
  updateNote,
} from "./note.ts";

type Switch = EventType<{ id: number }>;

function defineSwitch(name: string, assignment: string): Switch {
  return defineEvent(name, z.object({ id: z.int() }), (db, { id }, header) =>
    updateNote(db, id, header, assignment),
  );
}

export const noteHeld = defineSwitch("note.held", "approved = 0");
const noteApproved = defineSwitch("note.approved", "approved = 1");
const noteRemoved = defineSwitch("note.removed", "removed = 1");
const noteRestored = defineSwitch("note.restored", "removed = 0");
const notePinned = defineSwitch("note.pinned", "pinned = 1");
const noteUnpinned = defineSwitch("note.unpinned", "pinned = 0");

export const statusEvents: Switch[] = [
  noteHeld,
  noteApproved,
  noteRemoved,
  noteRestored,
  notePinned,
  noteUnpinned,
];

interface Transition {
  event: Switch;
  /** Asking for what is so already succeeds and appends nothing, so a request can be repeated. */
  isDone(note: Note): boolean;
  obstacle?(note: Note): string | undefined;
}

const TRANSITIONS = {
  approve: {
    event: noteApproved,
    isDone: (note) => note.status === "visible",
    obstacle: (note) => (note.status === "removed" ? "it is removed. Restore it first" : undefined),
  },
  delete: { event: noteRemoved, isDone: (note) => note.status === "removed" },
  restore: { event: noteRestored, isDone: (note) => note.status !== "removed" },
  pin: {
    event: notePinned,
    isDone: (note) => note.pinned === 1,
    obstacle: (note) =>
      note.replyTo === null ? undefined : "a reply stays under its parent. Pin that instead",
  },
  unpin: { event: noteUnpinned, isDone: (note) => note.pinned === 0 },
} satisfies Record<string, Transition>;

export type StatusVerb = keyof typeof TRANSITIONS;

export interface StatusChange {
  id: number;
  status: Status;
  pinned: boolean;
  /** Null if there was nothing to change. */
  action: number | null;
}

export function changeStatus(context: Context, verb: StatusVerb, id: number): StatusChange {
  const transition: Transition = TRANSITIONS[verb];
  const note = requireReadableNote(context, id);
  if (verb === "delete") requireAuthorOrModerator(context, note, verb);
  else requireRole(context, "moderator", `${verb} this note`, note);
  const obstacle = transition.obstacle?.(note);
  if (obstacle) throw new Refusal("conflict", `You cannot ${verb} note ${id}: ${obstacle}.`);

  const action = transition.isDone(note) ? null : context.append(transition.event, { id }).action;
  const { status, pinned } = requireNote(context.db, id);
  return { id, status, pinned: pinned === 1, action };
}

/** Of a note that is not visible, only its author and the moderators may know. */
export function noteStatus(viewer: Viewer, id: number): { id: number; status: Status } {
  const note = requireReadableNote(viewer, id);
  const mayKnow =
    noteOfSecret(viewer) === id || isOwner(viewer, note) || moderatesPage(viewer, note.page);
  return { id, status: (mayKnow ? note : requireVisibleNote(viewer, id)).status };
}
