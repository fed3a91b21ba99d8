import {
  eventsUndone,
  eventsWhere,
  type NotedEvent,
  OF_ACTION,
  undoneBy,
} from "../core/actions.ts";
import type { Context } from "../core/context.ts";
import type { Reversal } from "../core/reversal.ts";
import { groupSaved } from "../groups/events.ts";
import { requireModeratedPages } from "../groups/moderated-pages.ts";
import { requireRole } from "../groups/permissions.ts";
import type { Database } from "../ledger/database.ts";
import { requireUnbound } from "../notes/authorship.ts";
import { noteMoved } from "../notes/move-note.ts";
import { aliasSet, pageMoved } from "../notes/move-pages.ts";
import { requireNote } from "../notes/note.ts";
import { Refusal } from "../refusal.ts";

export interface Undone {
  undid: number;
  /** How many events were taken back, and the notes that they were about. */
  events: number;
  notes: number[];
  /** What has been changed again or erased since, and stays as it is. */
  left: { event: number; note: number | null }[];
}

/** Takes back an action, last event first, or with `notes`, only what it did to those. */
export function undo(
  context: Context,
  reversals: Map<string, Reversal>,
  { action, notes: chosen }: { action: number; notes?: number[] },
): Undone {
  const { db } = context;
  requireModeratedPages(context, "undo an action");
  const events = eventsToUndo(db, reversals, action, chosen);
  const done: NotedEvent[] = [];
  const left: NotedEvent[] = [];
  const moderated = new Set<string>();
  const isConsequence = ({ type }: NotedEvent): boolean =>
    reversals.get(type)?.isConsequence ?? false;
  context.gate.takesBack(action);

  function takeBack(event: NotedEvent, mayBeTakenBack: boolean): void {
    const note = event.note === null ? undefined : requireNote(db, event.note);
    if (note && !moderated.has(note.page)) {
      requireRole(context, "moderator", `undo what action ${action} did to note ${note.id}`, note);
      moderated.add(note.page);
    }
    if (note) requireUnbound(context, note, "undo changes to");
    const reversal = reversals.get(event.type);
    const isPossible =
      mayBeTakenBack && reversal && !note?.erased && !isOvertaken(db, event, reversal);
    (isPossible && reversal.reverse(context, event) ? done : left).push(event);
  }

  for (const event of events) if (!isConsequence(event)) takeBack(event, true);
  const isBackInPlace = !hasMoveInForce(db, action, done);
  for (const event of events) if (isConsequence(event)) takeBack(event, isBackInPlace);

  if (done.length === 0 && events.every(isConsequence) && !isBackInPlace) {
    throw new Refusal(
      "conflict",
      `That only followed from the rest of action ${action}. Undo all of it, or approve the note.`,
    );
  }
  if (done.length === 0) {
    throw new Refusal(
      "conflict",
      `All that action ${action} did has been changed again or erased since. Undo the later action first.`,
    );
  }
  context.append(eventsUndone, { action, events: done.map(({ seq }) => seq), undone: true });
  return {
    undid: action,
    events: done.length,
    notes: [...new Set(done.flatMap(({ note }) => note ?? []))].sort((a, b) => a - b),
    left: left.map(({ seq, note }) => ({ event: seq, note })),
  };
}

const MOVES = [noteMoved, pageMoved, aliasSet, groupSaved].map(({ name }) => name);

/** Whether the action put some notes under other rules, in a way that has not been taken back. */
function hasMoveInForce(db: Database, action: number, done: NotedEvent[]): boolean {
  const taken = new Set(done.map(({ seq }) => seq));
  return eventsWhere(db, `${OF_ACTION} AND +type IN (SELECT value FROM json_each(:moves))`, {
    action,
    moves: JSON.stringify(MOVES),
  }).some(({ seq }) => !taken.has(seq) && undoneBy(db, seq) === null);
}

/** An action can be undone if its first event can. */
export function isUndoable(
  db: Database,
  reversals: Map<string, Reversal>,
  action: number,
): boolean {
  const [first] = eventsWhere(db, "seq = :action", { action });
  const reversal = first && reversals.get(first.type);
  return first !== undefined && reversal !== undefined && (reversal.covers?.(db, first) ?? true);
}

function eventsToUndo(
  db: Database,
  reversals: Map<string, Reversal>,
  action: number,
  chosen: number[] | undefined,
): NotedEvent[] {
  const all = eventsWhere(db, `${OF_ACTION} ORDER BY seq DESC`, { action });
  if (all.length === 0)
    throw new Refusal("not_found", `There is no action ${action}. The log lists them.`);
  if (all.some(({ type }) => type.endsWith(".erased"))) {
    throw new Refusal("conflict", `Action ${action} was an erasure, which is permanent.`);
  }
  const reversible = all.filter(({ type }) => reversals.has(type));
  if (!isUndoable(db, reversals, action))
    throw new Refusal(
      "conflict",
      `Action ${action} was no act of moderation, so there is nothing to undo.`,
    );

  const stranger = chosen?.find((id) => !reversible.some(({ note }) => note === id));
  if (stranger !== undefined)
    throw new Refusal("not_found", `Action ${action} did nothing to note ${stranger}.`);
  const wanted = chosen?.length
    ? reversible.filter(({ note }) => note !== null && chosen.includes(note))
    : reversible;
  const inForce = wanted.filter(({ seq }) => undoneBy(db, seq) === null);
  if (inForce.length === 0)
    throw new Refusal(
      "conflict",
      `That was undone already, by action ${undoneBy(db, wanted[0]?.seq ?? 0)}.`,
    );
  return inForce;
}

/** A later decision stands, unless it was undone. An undo and what it undid cancel out. */
function isOvertaken(
  db: Database,
  { seq, action, note }: NotedEvent,
  { overtakenBy }: Reversal,
): boolean {
  if (overtakenBy.length === 0) return false;
  const later = db.column<string>(
    `SELECT type FROM noted_events
     WHERE note = :note AND seq > :seq AND action <> :action
       AND seq NOT IN (SELECT seq FROM undone_events) AND action NOT IN (SELECT action FROM undos)`,
    { note, seq, action },
  );
  return later.some((type) => overtakenBy.includes(type));
}
