import type { Markup, Status } from "../notes/note.ts";

/** One note as another system had it. Every reader yields these. */
export interface ImportRecord {
  /** Where it stands in the input, such as `all.bz2, line 7`. */
  place: string;
  /** Names it in its source, the same in every export of that source. */
  origin: string;
  /** The id that old links use. It is kept if it is free. */
  id: number | null;
  page: string;
  postedAt: number;
  author: string | null;
  text: string;
  markup: Markup;
  status: Status;
  up: number;
  down: number;
}

/** An entry of the input that gives no note. */
export interface Skipped {
  place: string;
  /** A short name by which skipped entries are counted. */
  reason: string;
  cause: string;
}

export type Reader = (path: string) => AsyncIterable<ImportRecord | Skipped>;
