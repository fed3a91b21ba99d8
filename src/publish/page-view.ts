import type { PageGroup, PublicNote, PublicPage } from "../bundle/page.ts";
import { type Tally, tally } from "../bundle/tally.ts";
import { shownName } from "../render/typed-name.ts";

/** Deeper replies are indented no further, so that they stay readable on a phone. */
export const DEEPEST_INDENT = 4;

/** What a form's fields hold before a reader has typed. */
export const BLANK_FORM = {
  text: "",
  name: "",
  email: "",
  details: "",
  notify: false,
  kind: "tip",
};

/** What the template `bundle/note` is given, beside `site`. */
export interface NoteView extends PublicNote, Tally, Byline {
  removed: true | undefined;
  edits: number;
  depth: number;
  indent: number;
  /** Whether the indentation alone no longer tells which note this one answers. */
  namesParent: boolean;
  /** Whether it was marked as the answer to its thread's question. */
  isAnswer: boolean;
  day: string | null;
  editedDay: string | null;
}

/** What the template `bundle/section` is given, beside `site`. */
export interface PageView {
  /** Empty in the section that stands for every page without notes. */
  page: string;
  count: number;
  closed: boolean;
  groups: (Omit<PageGroup, "pinned"> & { pinned: (PageGroup["pinned"][number] & Byline)[] })[];
  /** Each is a note and all that answers it, in display order. */
  threads: { notes: NoteView[] }[];
}

export function pageView({ page, count, notes, closed, groups = [] }: PublicPage): PageView {
  const threads: PageView["threads"] = [];
  const depths = new Map<number | null, number>();
  for (const note of notes) {
    const depth = (depths.get(note.replyTo) ?? -1) + 1;
    depths.set(note.id, depth);
    if (depth === 0) threads.push({ notes: [] });
    const thread = threads.at(-1)?.notes;
    thread?.push(noteView(note, depth, thread[0]?.answeredBy === note.id));
  }
  const withBylines = groups.map((group) => ({
    ...group,
    pinned: group.pinned.map((note) => ({ ...note, ...bylineOf(note) })),
  }));
  return { page, count, closed: closed ?? false, groups: withBylines, threads };
}

/** What the template `bundle/byline` is given. */
export interface Byline {
  author: string | null;
  /** False where the name would only repeat the handle. */
  showsName: boolean;
}

export function bylineOf({ author: typed, handle }: Pick<PublicNote, "author" | "handle">): Byline {
  const author = shownName(typed);
  return { author, showsName: handle === null || (author !== null && author !== handle) };
}

export function noteView(note: PublicNote, depth: number, isAnswer = false): NoteView {
  // Object.assign, because spreading into a literal is many times slower for this many fields.
  return Object.assign(tally(note.up, note.down), note, bylineOf(note), {
    removed: note.removed,
    edits: (note.version ?? 1) - 1,
    depth,
    isAnswer,
    indent: Math.min(depth, DEEPEST_INDENT),
    namesParent: depth > DEEPEST_INDENT,
    day: note.postedAt?.slice(0, 10) ?? null,
    editedDay: note.editedAt?.slice(0, 10) ?? null,
  });
}
