import type { Database } from "../ledger/database.ts";
import type { EventType } from "../ledger/events.ts";
import type { NotedEvent } from "./actions.ts";
import type { Context } from "./context.ts";

/** How one type of event is taken back: by appending its opposite, never by deleting it. */
export interface Reversal {
  type: string;
  /** The types of the later events on the same note that make an undo of this one too late. */
  overtakenBy: string[];
  /**
   * Gives false if things have changed too much since. The right to moderate the event's note is
   * checked before; any other is for this to check.
   */
  reverse(context: Context, event: NotedEvent): boolean;
  /** Says which events of this type can be taken back at all. By default, all can. */
  covers?(db: Database, event: NotedEvent): boolean;
  /** True for what only follows from other events, and so stays while a move that caused it stays. */
  isConsequence?: boolean;
}

export function reversal<Data>(
  type: EventType<Data>,
  reverse: (context: Context, data: Data, event: NotedEvent) => unknown,
  overtakenBy: EventType[] = [],
): Reversal {
  return {
    type: type.name,
    overtakenBy: overtakenBy.map(({ name }) => name),
    reverse: (context, event) => reverse(context, type.schema.parse(event.data), event) !== false,
  };
}
