/** Milliseconds since 1970, as `Date.now` gives them. */
export type Clock = () => number;

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const DAY = 24 * 60 * MINUTE;

export function isoTime(time: number): string {
  return new Date(time).toISOString();
}

/** The UTC day of a time, as `2024-03-09`. */
export function dayOf(time: number): string {
  return isoTime(time).slice(0, 10);
}
