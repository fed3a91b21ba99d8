import type { PublicNote, PublicPage } from "../bundle/page.ts";
import { type Tally, tally } from "../bundle/tally.ts";

/** Deeper replies are indented no further, so that they stay readable on a phone. */
const DEEPEST_INDENT = 4;

/** What the template `bundle/note` is given. */
export interface NoteView extends PublicNote, Tally {
  removed: true | undefined;
  indent: number;
  /** The note that this one answers, where the indentation alone would not tell. */
  parent: { id: number; author: string | null } | null;
  day: string | null;
}

/** What the template `bundle/section` is given, beside `site`. */
export interface PageView {
  page: string;
  count: number;
  /** Each is a note and all that answers it, in display order. */
  threads: NoteView[][];
}

export function pageView({ page, count, notes }: PublicPage): PageView {
  const threads: NoteView[][] = [];
  const seen = new Map<number | null, NoteView>();
  for (const note of notes) {
    const view = noteView(note, seen.get(note.replyTo));
    seen.set(note.id, view);
    if (note.replyTo === null) threads.push([view]);
    else threads.at(-1)?.push(view);
  }
  return { page, count, threads };
}

export function noteView(note: PublicNote, parent?: NoteView): NoteView {
  const { up, down } = note;
  return {
    ...note,
    removed: note.removed,
    indent: parent ? Math.min(parent.indent + 1, DEEPEST_INDENT) : 0,
    parent: parent?.indent === DEEPEST_INDENT ? { id: parent.id, author: parent.author } : null,
    day: note.postedAt?.slice(0, 10) ?? null,
    ...tally(up, down),
  };
}
