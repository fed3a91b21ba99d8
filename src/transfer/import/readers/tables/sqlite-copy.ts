import { existsSync } from "node:fs";
import { copyFile, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Database } from "../../../../ledger/database.ts";
import { codeOf, messageOf } from "../../../../refusal.ts";
import { bytesOf, damaged } from "../../input.ts";

/** Reads a database from a copy, since even a reading connection writes beside its file. */
export async function* fromSqliteCopy<Item>(
  path: string,
  read: (db: Database) => Iterable<Item>,
): AsyncGenerator<Item> {
  const folder = await mkdtemp(join(tmpdir(), "mirrornotes-"));
  let db: Database | undefined;
  try {
    const copy = join(folder, "copy.db");
    await writeFile(copy, bytesOf(path));
    // The latest comments of a running server may be in these alone.
    for (const suffix of ["-wal", "-journal"]) {
      if (existsSync(path + suffix)) await copyFile(path + suffix, copy + suffix);
    }
    db = new Database(copy);
    yield* read(db);
  } catch (error) {
    throw codeOf(error)?.startsWith("SQLITE_") ? damaged(path, messageOf(error)) : error;
  } finally {
    db?.close();
    await rm(folder, { recursive: true, force: true });
  }
}

export function requireSound(db: Database, path: string): void {
  const verdict = db.value<string>("PRAGMA quick_check(1)");
  if (verdict !== "ok") throw damaged(path, String(verdict).replace(/\s+/g, " "));
}
