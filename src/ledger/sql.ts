import type { EventType } from "./events.ts";

/**
 * Keeps SQLite from using an index on this column, where it would choose that over a better one.
 * The plus changes no value, and makes the column an expression.
 */
export function unindexed(column: string): string {
  return `+${column}`;
}

/** The names of these events as SQL, for `type = …` or `type IN (…)`. */
export function sqlNames(...types: Pick<EventType, "name">[]): string {
  return types.map(({ name }) => `'${name}'`).join(", ");
}
