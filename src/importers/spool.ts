import { join } from "node:path";
import { Database } from "../ledger/database.ts";
import { withScratchFolder } from "../system/files.ts";
import type { ImportRecord } from "./record.ts";

/** Holds checked records on disk, so that a large input is read once and memory stays flat. */
export interface Spool {
  add(record: ImportRecord): void;
  batches(size: number): Iterable<ImportRecord[]>;
}

export function withSpool<T>(work: (spool: Spool) => Promise<T>): Promise<T> {
  return withScratchFolder(async (folder) => {
    const db = new Database(join(folder, "spool.db"));
    try {
      db.exec("PRAGMA synchronous = OFF; CREATE TABLE records (json TEXT NOT NULL); BEGIN");
      return await work({
        add: (record) => db.run("INSERT INTO records VALUES (?)", JSON.stringify(record)),
        *batches(size) {
          for (let done = 0; ; done += size) {
            const rows = db.column<string>(
              "SELECT json FROM records WHERE rowid > ? ORDER BY rowid LIMIT ?",
              done,
              size,
            );
            if (rows.length === 0) return;
            yield rows.map((json) => JSON.parse(json));
          }
        },
      });
    } finally {
      db.close();
    }
  });
}
