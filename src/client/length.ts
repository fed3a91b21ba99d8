import { all } from "./dom.ts";

/** A page with more notes than this gets a filter, and starts with this many threads. */
export const FEW = 10;
/** About twice the height of a folded note, so that unfolding is always worth the click. */
const LONG_NOTE_PX = 600;

export const hasManyNotes = (root: HTMLElement): boolean =>
  "rest" in root.dataset || all(root, ".mn-note").length > FEW;

export const longBodies = (root: HTMLElement): HTMLElement[] =>
  all(root, ".mn-note .mn-body").filter((body) => body.scrollHeight > LONG_NOTE_PX);

export const isLong = (root: HTMLElement): boolean =>
  hasManyNotes(root) || longBodies(root).length > 0;
