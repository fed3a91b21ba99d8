import type { ImportRecord } from "./record.ts";

/** What an import could not keep, or had to do without. Each number counts notes. */
export interface Losses {
  /** By the name of each field that had a value and was not used. */
  unusedFields: Record<string, number>;
  /** By the name of each unknown field that looks like a status, and so made its notes pending. */
  heldForFields: Record<string, number>;
}

/** An input may name a field of its own in each entry. */
const MOST_NAMES = 200;
const OTHER_NAMES = "(others)";

/** Counts what the readers left over, for the report. */
export class LossCounter {
  readonly #unused = new Map<string, number>();
  readonly #heldFor = new Map<string, number>();

  /** The record as it is stored: pending, if a field that nobody understood may say that it is hidden. */
  settle({ leftOver, ...record }: ImportRecord): ImportRecord {
    if (!leftOver) return record;
    count(this.#unused, leftOver.unused);
    if (record.status !== "visible" || leftOver.likeStatus.length === 0) return record;
    count(this.#heldFor, leftOver.likeStatus);
    return { ...record, status: "pending" };
  }

  losses(): Losses {
    return {
      unusedFields: Object.fromEntries(this.#unused),
      heldForFields: Object.fromEntries(this.#heldFor),
    };
  }
}

function count(counts: Map<string, number>, names: string[]): void {
  for (const given of names) {
    const name = counts.has(given) || counts.size < MOST_NAMES ? given : OTHER_NAMES;
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
}
