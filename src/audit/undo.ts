import { z } from "zod";
import { EVENTS } from "../all-events.ts";
import { eventsWhere, type NotedEvent, OF_ACTION } from "../core/actions.ts";
import type { Context } from "../core/context.ts";
import { eventsUndone, undoneBy } from "../core/undone.ts";
import { requireModeratedPages } from "../groups/moderated-pages.ts";
import { requireRole } from "../groups/permissions.ts";
import { groupSaved } from "../groups/settings.ts";
import type { Database } from "../ledger/database.ts";
import { isOf } from "../ledger/events.ts";
import { sqlNames, unindexed } from "../ledger/sql.ts";
import { aliasSet } from "../notes/aliases.ts";
import { requireUnbound } from "../notes/authorship.ts";
import { noteMoved } from "../notes/move-note.ts";
import { pageMoved } from "../notes/move-pages.ts";
import { requireNote } from "../notes/note.ts";
import { Refusal } from "../refusal.ts";
import { sentenceOf } from "./sentences.ts";

export const undoneSchema = z.object({
  undid: z.int(),
  /** How many events were taken back, and the notes that they were about. */
  events: z.int(),
  notes: z.array(z.int()),
  /** What has been changed again or erased since, and stays as it is. */
  left: z.array(z.object({ event: z.int(), note: z.int().nullable() })),
  /** What the action did, in a sentence. */
  was: z.string(),
});
export type Undone = z.infer<typeof undoneSchema>;

/** Takes back an action, last event first, or with `notes`, only what it did to those. */
export function undo(
  context: Context,
  { action, notes: chosen }: { action: number; notes?: number[] },
): Undone {
  const { db } = context;
  requireModeratedPages(context, "undo an action", "writer");
  const role = isWritersWork(db, action) ? "writer" : "moderator";
  requireModeratedPages(context, "undo this action", role);
  const events = eventsToUndo(db, action, chosen);
  const done: NotedEvent[] = [];
  const left: NotedEvent[] = [];
  const moderated = new Set<string>();

  context.gate.takesBack(action);

  function takeBack(event: NotedEvent, mayBeTakenBack: boolean): void {
    const note = event.note === null ? undefined : requireNote(db, event.note);
    if (note && !moderated.has(note.page)) {
      requireRole(context, role, `undo what action ${action} did to note ${note.id}`, note);
      moderated.add(note.page);
    }
    if (note) requireUnbound(context, note, "undo changes to");
    const isTakenBack = mayBeTakenBack && !note?.erased && undoEvent(context, event);
    (isTakenBack ? done : left).push(event);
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
      "All of that has been changed again or erased since. Undo the later action first.",
    );
  }
  const [first] = eventsWhere(db, "seq = :action", { action });
  context.append(eventsUndone, { action, events: done.map(({ seq }) => seq), undone: true });
  return {
    undid: action,
    events: done.length,
    notes: [...new Set(done.flatMap(({ note }) => note ?? []))].sort((a, b) => a - b),
    left: left.map(({ seq, note }) => ({ event: seq, note })),
    was: first ? sentenceOf(db, first) : "",
  };
}

/** Whether a writer could have done all of an action, or of the action that it undid. */
function isWritersWork(db: Database, action: number): boolean {
  const isForWriters = ({ type, data }: NotedEvent): boolean => {
    const definition = EVENTS.get(type);
    return Boolean(
      definition?.undo && definition.isForWriters?.(db, definition.schema.parse(data)),
    );
  };
  const [first] = eventsWhere(db, "seq = :action", { action });
  if (!first || !isForWriters(first)) return false;
  return eventsWhere(db, OF_ACTION, { action }).every(
    (event) => isForWriters(event) || isOf(eventsUndone, event),
  );
}

function isConsequence({ type }: NotedEvent): boolean {
  const definition = EVENTS.get(type);
  return Boolean(definition?.undo && definition.isConsequence);
}

function undoEvent(context: Context, event: NotedEvent): boolean {
  const definition = EVENTS.get(event.type);
  if (!definition?.undo) return false;
  return definition.undo(context, definition.schema.parse(event.data), event) !== false;
}

const MOVES = sqlNames(noteMoved, pageMoved, aliasSet, groupSaved);

/** Whether the action put some notes under other rules, in a way that has not been taken back. */
function hasMoveInForce(db: Database, action: number, done: NotedEvent[]): boolean {
  const taken = new Set(done.map(({ seq }) => seq));
  return eventsWhere(db, `${OF_ACTION} AND ${unindexed("type")} IN (${MOVES})`, { action }).some(
    ({ seq }) => !taken.has(seq) && undoneBy(db, seq) === null,
  );
}

/** An action can be undone if its first event can. */
function reasonAgainstUndo(db: Database, first: NotedEvent): string | undefined {
  const definition = EVENTS.get(first.type);
  if (!definition) return "it is from a newer release";
  return definition.undo ? definition.noUndoFor?.(db, first) : definition.noUndo;
}

export function isUndoable(db: Database, action: number): boolean {
  const [first] = eventsWhere(db, "seq = :action", { action });
  return first !== undefined && reasonAgainstUndo(db, first) === undefined;
}

function eventsToUndo(db: Database, action: number, chosen: number[] | undefined): NotedEvent[] {
  const all = eventsWhere(db, `${OF_ACTION} ORDER BY seq DESC`, { action });
  const first = all.at(-1);
  if (!first) throw new Refusal("not_found", `There is no action ${action}. The log lists them.`);
  const final = all.find(({ type }) => {
    const definition = EVENTS.get(type);
    return definition?.noUndo !== undefined && definition.isFinal;
  });
  const reason = reasonAgainstUndo(db, final ?? first);
  if (reason) throw new Refusal("conflict", `Action ${action} cannot be undone: ${reason}.`);
  const reversible = all.filter(({ type }) => EVENTS.get(type)?.undo);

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
