import { type PublicNote, type PublicPage, publicPage } from "../../bundle/page.ts";
import { Database } from "../../ledger/database.ts";
import { Refusal } from "../../refusal.ts";
import type { Progress } from "../../system/progress.ts";
import { type Standing, standingsOn } from "./placeholders.ts";
import { isPageJson, type Source } from "./source.ts";

/** A note as one page shows it. */
export interface Showing {
  page: string;
  note: PublicNote;
  standing: Standing;
}

export interface ShownPage {
  page: string;
  movedTo: string | null;
}

/** The mirror's pages, one at a time. */
export async function* pagesOf(
  source: Source,
  step: string,
  progress: Progress,
): AsyncGenerator<PublicPage> {
  const paths = [...source.files.keys()].filter(isPageJson);
  for (const [index, path] of paths.entries()) {
    const page = publicPage.safeParse(JSON.parse((await source.read(path)).toString())).data;
    if (!page) {
      throw new Refusal(
        "invalid_bundle",
        `${path} in ${source.place} is from a release whose pages this one cannot rescue from.`,
      );
    }
    yield page;
    progress(step, index + 1, paths.length);
  }
}

/** All that a mirror shows, by note rather than by page. It is on disk, so memory stays flat. */
export class Shown {
  readonly #db = Database.scratch();

  constructor() {
    this.#db.exec(`
      BEGIN;
      CREATE TABLE pages (page TEXT PRIMARY KEY, moved_to TEXT);
      CREATE TABLE showings (id INTEGER, page TEXT, is_visible INTEGER, showing TEXT);
      CREATE INDEX showings_by_note ON showings (id, page, is_visible);
      CREATE TABLE notes (depth INTEGER, id INTEGER, PRIMARY KEY (depth, id)) WITHOUT ROWID;
      CREATE TABLE pins (page TEXT, id INTEGER, group_name TEXT, PRIMARY KEY (page, id));
      CREATE TABLE files (path TEXT PRIMARY KEY, content BLOB);
    `);
  }

  add({ page, movedTo, notes, groups = [] }: PublicPage): void {
    const db = this.#db;
    db.run("INSERT INTO pages VALUES (?, ?)", page, movedTo ?? null);
    if (movedTo !== undefined) return;
    const depths = new Map<number | null, number>();
    for (const [note, standing] of standingsOn(notes)) {
      const depth = (depths.get(note.replyTo) ?? -1) + 1;
      depths.set(note.id, depth);
      const showing = JSON.stringify({ page, note, standing } satisfies Showing);
      db.run("INSERT INTO showings VALUES (?, ?, ?, ?)", note.id, page, +!note.removed, showing);
      db.run("INSERT OR IGNORE INTO notes VALUES (?, ?)", depth, note.id);
    }
    for (const { name, pinned } of groups)
      for (const { id } of pinned) db.run("INSERT INTO pins VALUES (?, ?, ?)", page, id, name);
  }

  addFile(path: string, content: Buffer): void {
    this.#db.run("INSERT OR IGNORE INTO files VALUES (?, ?)", path, content);
  }

  file(path: string): Buffer | undefined {
    return this.#db.value("SELECT content FROM files WHERE path = ?", path);
  }

  /** The old keys of moved pages come last. */
  pages(): ShownPage[] {
    return this.#db.all(
      "SELECT page, moved_to AS movedTo FROM pages ORDER BY moved_to NOT NULL, page",
    );
  }

  /** Each note comes after its parent. */
  ids(): number[] {
    return this.#db.column("SELECT id FROM notes ORDER BY depth, id");
  }

  highestId(): number {
    return this.#db.value<number | null>("SELECT max(id) FROM showings") ?? 0;
  }

  showingsOf(id: number): Showing[] {
    return this.#db
      .column<string>("SELECT showing FROM showings WHERE id = ? ORDER BY page", id)
      .map((showing) => JSON.parse(showing));
  }

  /** The pages on which a note is more than a placeholder. */
  pagesShowing(id: number): string[] {
    return this.#db.column("SELECT page FROM showings WHERE id = ? AND is_visible", id);
  }

  /** The notes that groups have pinned above a page's own. */
  pinsOver(page: string): { id: number; group: string }[] {
    return this.#db.all(
      `SELECT id, group_name AS "group" FROM pins WHERE page = ? ORDER BY rowid`,
      page,
    );
  }

  close(): void {
    this.#db.close();
  }
}
