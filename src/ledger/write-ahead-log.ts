import { statSync } from "node:fs";
import type { Database } from "./database.ts";

// While a snapshot is open, as for a publish or a backup, SQLite cannot start its log afresh. A flood
// of writes then adds about 100 MB to it each second.

const KEPT_BYTES = 64 * 2 ** 20;
const OVERGROWN_BYTES = 2 ** 30;

function logBytes({ path }: Database): number {
  return statSync(`${path}-wal`, { throwIfNoEntry: false })?.size ?? 0;
}

export function tuneLog(db: Database): void {
  // A page that several commits change is then copied into the database once for all of them.
  db.exec("PRAGMA wal_autocheckpoint = 4000");
  db.exec(`PRAGMA journal_size_limit = ${KEPT_BYTES}`);
}

export function isLogOvergrown(db: Database): boolean {
  return logBytes(db) > OVERGROWN_BYTES;
}

/** As a snapshot ends. The next write can then start the log afresh, even if another has begun. */
export function catchUpWithLog(db: Database): void {
  try {
    if (logBytes(db) > KEPT_BYTES) db.value("PRAGMA wal_checkpoint(PASSIVE)");
  } catch {
    // A full disk must not fail a backup that went to another. The next write will report it.
  }
}
