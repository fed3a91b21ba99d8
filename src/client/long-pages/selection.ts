import { FIRST_REPLIES } from "../../bundle/page-start.ts";
import { idOf } from "../dom.ts";
import { FEW } from "../length.ts";

/** How much of a long page the reader has asked for. The lists hold the ids of notes. */
export interface Selection {
  /** How many threads show, from the top. */
  threads: number;
  /** These show wherever they stand. A reply among them brings its whole thread. */
  shown: number[];
  unfolded: number[];
  query: string;
  /** These were asked for since the query was typed, and show without matching it. */
  despiteQuery: number[];
}

export function newSelection(): Selection {
  return { threads: FEW, shown: [], unfolded: [], query: "", despiteQuery: [] };
}

/** The notes that show of a thread when there is no query, if it is among the first or is asked for. */
export function firstNotes(
  notes: HTMLElement[],
  isAmongFirst: boolean,
  shown: Set<number>,
): HTMLElement[] {
  const lastAskedFor = notes.findLastIndex((note) => shown.has(idOf(note)));
  if (lastAskedFor > 0) return notes;
  return lastAskedFor === 0 || isAmongFirst ? notes.slice(0, 1 + FIRST_REPLIES) : [];
}

/** The wanted notes of a thread, and those that they answer. */
export function withParents(
  notes: HTMLElement[],
  isWanted: (note: HTMLElement) => boolean,
): HTMLElement[] {
  const kept: HTMLElement[] = [];
  let lastDepth = 0;
  for (const note of notes.toReversed()) {
    const depth = Number(note.dataset.depth);
    if (isWanted(note) || depth < lastDepth) {
      kept.push(note);
      lastDepth = depth;
    }
  }
  return kept.reverse();
}
