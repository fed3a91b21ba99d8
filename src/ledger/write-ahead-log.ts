import { statSync } from "node:fs";
import type { Database } from "./database.ts";

// SQLite writes each commit to its log. A checkpoint copies the log into the database, and the next
// commit then starts the log afresh. Neither can pass a snapshot that is still open, as for a backup.
// A flood of writes adds up to 100 MB to the log each second.

const KEPT_BYTES = 64 * 2 ** 20;
const OVERGROWN_BYTES = 2 ** 30;
/** In pages of 4 KB. One that several commits change is copied once for all of them. */
const CHECKPOINT_AFTER = 4000;
/** The same for a connection whose checkpoints another thread makes, in case that one falls behind. */
const OWN_CHECKPOINT_AFTER = 40_000;
const RESTART_PATIENCE_MS = 50;

export function logBytes({ path }: Database): number {
  return statSync(`${path}-wal`, { throwIfNoEntry: false })?.size ?? 0;
}

export function tuneLog(db: Database): void {
  db.exec(`PRAGMA wal_autocheckpoint = ${CHECKPOINT_AFTER}`);
  db.exec(`PRAGMA journal_size_limit = ${KEPT_BYTES}`);
}

export function isLogOvergrown(db: Database): boolean {
  return logBytes(db) > OVERGROWN_BYTES;
}

/** As a snapshot ends. The next write can then start the log afresh, even if another has begun. */
export function catchUpWithLog(db: Database): void {
  try {
    if (logBytes(db) > KEPT_BYTES) tryRestartLog(db, "RESTART");
  } catch {
    // A full disk must not fail a backup that went to another. The next write will report it.
  }
}

/** Spares this connection's commits their checkpoints, while `work` has them made elsewhere. */
export async function withoutCheckpoints(db: Database, work: () => Promise<void>): Promise<void> {
  db.exec(`PRAGMA wal_autocheckpoint = ${OWN_CHECKPOINT_AFTER}`);
  try {
    await work();
  } finally {
    tuneLog(db);
  }
}

/** Makes such a checkpoint, if one is due. */
export function checkpointForOthers(db: Database): void {
  if (db.checkpoint("NOOP").frames > 3 * CHECKPOINT_AFTER) tryRestartLog(db, "RESTART");
}

/** Moves all of the log into the database and cuts it to nothing, unless a reader is using it. */
export function tryEmptyLog(db: Database): boolean {
  return tryRestartLog(db, "TRUNCATE");
}

/**
 * While writes go on, a checkpoint never reaches the log's end. So it copies what it can beside
 * them, and then holds them up for the rest, unless a snapshot is in the way in any case.
 */
function tryRestartLog(db: Database, mode: "RESTART" | "TRUNCATE"): boolean {
  const copiesAll = (): boolean => {
    const { frames, copied } = db.checkpoint("PASSIVE");
    return frames >= 0 && copied === frames;
  };
  return copiesAll() && copiesAll() && db.tryCheckpoint(mode, RESTART_PATIENCE_MS);
}
