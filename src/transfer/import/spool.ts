import { Database } from "../../ledger/database.ts";
import { sha256 } from "../../system/digest.ts";
import type { ExportedFeedback } from "../export-format.ts";
import type { ImportRecord } from "./record.ts";

/** A record in its turn, which comes after its parent's. */
export interface Spooled extends ImportRecord {
  /** Its number in the input, and its parent's. */
  row: number;
  parentRow: number | null;
  /** Names it in every export of its site. Another site may have the same. */
  origin: string;
}

/** A batch ends early at so many characters, so that long records do not fill the memory. */
const LONGEST_BATCH = 2 * 1024 * 1024;

type StoredRow = Pick<Spooled, "row" | "parentRow" | "origin"> & { json: string };

/** Holds checked records on disk, so that a large input is read once and memory stays flat. */
export class Spool {
  readonly #db: Database;
  readonly #format: string;

  constructor(format: string) {
    this.#format = format;
    this.#db = Database.scratch();
    this.#db.exec(`
      BEGIN;
      CREATE TABLE records (
        row INTEGER PRIMARY KEY, origin TEXT, digest TEXT, key TEXT, parent TEXT, page TEXT,
        place REAL, parent_row INTEGER, note INTEGER
      );
      CREATE TABLE bodies (row INTEGER PRIMARY KEY, json TEXT);
      CREATE INDEX records_by_origin ON records (origin);
      CREATE TABLE namesakes (origin TEXT PRIMARY KEY, count INTEGER) WITHOUT ROWID;
      CREATE TABLE turns (turn INTEGER PRIMARY KEY, row INTEGER);
      CREATE TABLE feedback (row INTEGER PRIMARY KEY, origin TEXT UNIQUE, json TEXT);
    `);
  }

  /** Gives false for a second copy of a comment that has an id. */
  add(record: ImportRecord): boolean {
    const db = this.#db;
    const { key, parent, page, postedAt, id, text } = record;
    // Without an id the words have to tell it, and without a date the page as well.
    const digest = sha256(text, key === null && postedAt === 0 ? page : "").slice(0, 12);
    const name = record.origin ?? `${this.#format}:${key ?? digest}:${postedAt}`;
    if (
      key !== null &&
      db.value(
        "SELECT 1 FROM records WHERE origin = ? AND digest = ? AND page = ?",
        name,
        digest,
        page,
      )
    )
      return false;

    const count = db.value<number>(
      "INSERT INTO namesakes VALUES (?, 1) ON CONFLICT DO UPDATE SET count = count + 1 RETURNING count",
      name,
    );
    const origin = count === 1 ? name : `${name}:${count}`;
    db.run(
      "INSERT INTO records (origin, digest, key, parent, page, place) VALUES (?, ?, ?, ?, ?, ?)",
      origin,
      digest,
      key,
      parent,
      page,
      id ?? postedAt,
    );
    db.run("INSERT INTO bodies VALUES (last_insert_rowid(), ?)", JSON.stringify(record));
    return true;
  }

  /** Gives false for a second copy. */
  addFeedback(feedback: ExportedFeedback): boolean {
    const row = [feedback.origin, JSON.stringify(feedback)];
    return this.#db.run("INSERT OR IGNORE INTO feedback (origin, json) VALUES (?, ?)", ...row) > 0;
  }

  *feedbackBatches(size: number): Generator<ExportedFeedback[]> {
    for (let done = 0; ; done += size) {
      const batch = this.#db.column<string>(
        "SELECT json FROM feedback WHERE row > ? ORDER BY row LIMIT ?",
        done,
        size,
      );
      if (batch.length === 0) return;
      yield batch.map((json) => JSON.parse(json));
    }
  }

  /** Puts the records in order: by id or date, but each reply after its parent. */
  arrange(): void {
    const db = this.#db;
    db.exec(`
      CREATE INDEX records_by_key ON records (key, page);
      UPDATE records SET parent_row = (
        SELECT min(row) FROM records AS parents
        WHERE parents.key = records.parent AND parents.page = records.page AND parents.row <> records.row
      ) WHERE parent NOT NULL;
      CREATE INDEX records_by_parent ON records (parent_row);
    `);
    const queueThreads = (roots: string): void =>
      db.exec(`
        WITH RECURSIVE threads (row, place) AS (
          SELECT row, place FROM records WHERE ${roots}
          UNION ALL
          SELECT records.row, records.place FROM threads JOIN records ON parent_row = threads.row
          ORDER BY 2, 1
        ) INSERT INTO turns (row) SELECT row FROM threads`);
    queueThreads("parent_row IS NULL");

    // What is left answers itself, in a circle. Its oldest record becomes a note of its own.
    db.exec("CREATE INDEX turns_by_row ON turns (row)");
    for (const row of db.column<number>(
      "SELECT row FROM records WHERE row NOT IN (SELECT row FROM turns) ORDER BY place, row",
    )) {
      if (db.value("SELECT 1 FROM turns WHERE row = ?", row)) continue;
      db.run("UPDATE records SET parent_row = NULL WHERE row = ?", row);
      queueThreads(`row = ${row}`);
    }
  }

  *batches(size: number): Generator<Spooled[]> {
    let done = 0;
    for (;;) {
      const batch = this.#batchAfter(done, size);
      if (batch.length === 0) return;
      done += batch.length;
      yield batch;
    }
  }

  #batchAfter(done: number, size: number): Spooled[] {
    const rows = this.#db.iterate<StoredRow>(
      `SELECT row, parent_row AS parentRow, origin, json FROM turns JOIN records USING (row) JOIN bodies USING (row)
       WHERE turn > ? ORDER BY turn LIMIT ?`,
      done,
      size,
    );
    const batch: Spooled[] = [];
    let length = 0;
    for (const { json, ...row } of rows) {
      batch.push({ ...JSON.parse(json), ...row });
      length += json.length;
      if (length >= LONGEST_BATCH) break;
    }
    return batch;
  }

  /** Remembers which note a record became, for its replies. */
  setNote(row: number, note: number): void {
    this.#db.run("UPDATE records SET note = ? WHERE row = ?", note, row);
  }

  noteOf(row: number): number | null {
    return this.#db.value<number | null>("SELECT note FROM records WHERE row = ?", row) ?? null;
  }

  /** How many records each page has. */
  pages(): Record<string, number> {
    const rows = this.#db.iterate<{ page: string; count: number }>(
      "SELECT page, count(*) AS count FROM records GROUP BY page",
    );
    return Object.fromEntries(Array.from(rows, ({ page, count }) => [page, count]));
  }

  close(): void {
    this.#db.close();
  }
}
