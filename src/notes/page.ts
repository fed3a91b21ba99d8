import type { PublicNote, PublicPage } from "../bundle/page.ts";
import { BUNDLE_FORMAT } from "../bundle/paths.ts";
import { readContent } from "../ledger/chain.ts";
import type { Database } from "../ledger/database.ts";
import { isoTime } from "../system/time.ts";
import { currentKey } from "./aliases.ts";
import { authorOf } from "./authorship.ts";
import type { HtmlCache } from "./html-cache.ts";
import { type Note, notesOfPage } from "./note.ts";
import { bandOf, type RankingRules } from "./ranking.ts";
import { displayOrder } from "./threads.ts";

/** All that a page's notes are a function of. */
export interface PageSource extends RankingRules {
  db: Database;
  cache: HtmlCache;
}

/** The page as readers may see it. Every public view of notes is made from this. */
export function readPage(source: PageSource, page: string): PublicPage {
  const current = currentKey(source.db, page);
  const notes = displayOrder(notesOfPage(source.db, current), source).map((note) =>
    note.status === "visible" ? publicNote(source, note) : placeholder(note),
  );
  const count = notes.filter((note) => !note.removed).length;
  return {
    format: BUNDLE_FORMAT,
    page,
    ...(current !== page && { movedTo: current }),
    count,
    notes,
  };
}

export function publicNote({ db, cache, day }: PageSource, note: Note): PublicNote {
  const text = readContent(db, note.textSeq, "text") ?? "";
  return {
    id: note.id,
    replyTo: note.replyTo,
    author: authorOf(db, note),
    postedAt: isoTime(note.postedAt),
    editedAt: note.editedAt === null ? null : isoTime(note.editedAt),
    version: note.version,
    text,
    html: cache.htmlOf(note, text),
    up: note.up,
    down: note.down,
    pinned: note.pinned === 1,
    faded: bandOf(note, day) === "poor",
  };
}

function placeholder({ id, replyTo }: Note): PublicNote {
  return {
    id,
    replyTo,
    author: null,
    postedAt: null,
    editedAt: null,
    version: null,
    text: null,
    html: null,
    up: 0,
    down: 0,
    pinned: false,
    faded: false,
    removed: true,
  };
}
