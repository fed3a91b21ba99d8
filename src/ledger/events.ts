import type { ZodType } from "zod";
import type { Database } from "./database.ts";

/** What every event says, whatever its type. */
export interface EventHeader {
  /** The event's place in the ledger, from 1. The state after it is revision `seq`. */
  seq: number;
  at: number;
  /** The account that acted, or null for an anonymous reader. */
  actor: number | null;
  /** Shared by the events that one request or job appended: the `seq` of the first. */
  action: number;
}

export interface EventType<Data = unknown> {
  name: string;
  schema: ZodType<Data>;
  /**
   * Brings the derived tables up to date. It may read only the event and derived tables, never the
   * clock, the config or erasable content, so that a replay gives the same rows.
   */
  derive(db: Database, data: Data, header: EventHeader): void;
}

/** An event with its data read. */
export interface LoggedEvent<Data = unknown> extends EventHeader {
  type: string;
  data: Data;
}

/** An event that is about to be appended. */
export type EventDraft = Pick<LoggedEvent, "type" | "data">;

export function isOf<Data, Event extends EventDraft>(
  type: EventType<Data>,
  event: Event,
): event is Event & { data: Data } {
  return event.type === type.name;
}

/** Lets one feature derive rows of its own from another's event. */
export interface DeriveHook {
  event: string;
  when: "before" | "after";
  derive: EventType["derive"];
}

/** The hook sees the tables as they were before the event. */
export function beforeEvent<Data>(
  type: EventType<Data>,
  derive: EventType<Data>["derive"],
): DeriveHook {
  return { event: type.name, when: "before", derive };
}

/** The hook sees the event's own rows too. */
export function afterEvent<Data>(
  type: EventType<Data>,
  derive: EventType<Data>["derive"],
): DeriveHook {
  return { event: type.name, when: "after", derive };
}
