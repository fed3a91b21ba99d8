import { z } from "zod";
import type { Database } from "../ledger/database.ts";
import { defineEvent, type LoggedEvent } from "../ledger/events.ts";

/** An event with the note that it is about, if it is about one. */
export interface NotedEvent<Data = unknown> extends LoggedEvent<Data> {
  note: number | null;
}

/** Reads the view `noted_events`. `where` is fixed SQL, never a user's text. */
export function eventsWhere(db: Database, where: string, values: object): NotedEvent[] {
  return db
    .all<NotedEvent<string>>(
      `SELECT seq, at, actor, action, type, data, note FROM noted_events WHERE ${where}`,
      values,
    )
    .map((event) => ({ ...event, data: JSON.parse(event.data) }));
}

/** SQL for the events of `:action`. Only those after its first are in the index. */
export const OF_ACTION = `+action = :action AND seq BETWEEN :action AND coalesce(
  (SELECT max(seq) FROM events WHERE action = :action AND seq <> action), :action)`;

export const eventsUndone = defineEvent(
  "action.undone",
  z.object({
    action: z.int(),
    events: z.array(z.int()),
    /** False where an undo was itself undone. */
    undone: z.boolean(),
  }),
  (db, { events, undone }, { action }) => {
    db.run("INSERT OR IGNORE INTO undos VALUES (?)", action);
    for (const seq of events) {
      if (undone) db.run("INSERT OR REPLACE INTO undone_events VALUES (?, ?)", seq, action);
      else db.run("DELETE FROM undone_events WHERE seq = ?", seq);
    }
  },
);

/** The action that undid an event. */
export function undoneBy(db: Database, seq: number): number | null {
  return db.value<number>("SELECT undo FROM undone_events WHERE seq = ?", seq) ?? null;
}
