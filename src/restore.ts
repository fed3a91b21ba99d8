import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { unpackBackup } from "./instance/backup.ts";
import { type Layout, layoutOf } from "./instance/layout.ts";
import { Database } from "./ledger/database.ts";
import { rebuildLedger, verifyLedger } from "./ledger/verify.ts";
import { Master } from "./master.ts";
import { isCorruption, messageOf, Refusal } from "./refusal.ts";
import type { Progress } from "./system/progress.ts";
import { isoTime } from "./system/time.ts";
export interface Restored {
  dir: string;
  revision: number;
  /** Where the master that was there has been put. */
  replaced: string | null;
}

/** Stands a master up from a backup, once that has passed `verify`. Nothing is deleted. */
export async function restore(
  file: string,
  dir: string,
  { preview, progress }: { preview?: boolean; progress?: Progress } = {},
): Promise<Restored> {
  const layout = layoutOf(dir);
  requireUnused(layout);
  const wasThere = existsSync(layout.dir);
  mkdirSync(layout.dir, { recursive: true });
  // Inside the folder, so that every move is a rename.
  const staged = layoutOf(mkdtempSync(join(layout.dir, "restoring-")));
  try {
    const revision = await unpackAndVerify(file, staged, progress);
    if (preview) return { dir: layout.dir, revision, replaced: null };
    requireUnused(layout);
    const replaced = join(layout.dir, `replaced-${isoTime(Date.now()).replace(/[-:.]/g, "")}`);
    // The config leaves first and arrives last, so that half a restore is no master at all.
    const moved = moveMaster(layout, layoutOf(replaced), PARTS);
    moveMaster(staged, layout, PARTS.toReversed());
    return { dir: layout.dir, revision, replaced: moved ? replaced : null };
  } finally {
    rmSync(staged.dir, { recursive: true, force: true });
    if (!wasThere && readdirSync(layout.dir).length === 0) rmSync(layout.dir, { recursive: true });
  }
}

async function unpackAndVerify(file: string, staged: Layout, progress?: Progress): Promise<number> {
  let master: Master | undefined;
  try {
    await unpackBackup(file, staged);
    master = Master.open(staged.dir);
    const { ok, revision, problems, repairable } = await verifyLedger(master.ledger, progress);
    if (repairable) await rebuildLedger(master.ledger, progress);
    else if (!ok) throw new Refusal("damaged", `${file} is damaged: ${problems[0]}`);
    return revision;
  } catch (error) {
    if (!(error instanceof Refusal) && !isCorruption(error)) throw error;
    const cause = messageOf(error).replaceAll(staged.database, file);
    throw new Refusal(
      error instanceof Refusal ? error.code : "damaged",
      `Nothing was restored. ${cause}`,
    );
  } finally {
    master?.close();
  }
}

const PARTS: ((layout: Layout) => string)[] = [
  ({ config }) => config,
  ({ database }) => database,
  ({ database }) => `${database}-wal`,
  ({ database }) => `${database}-shm`,
  ({ keys }) => keys,
  ({ templates }) => templates,
  ({ bundle }) => bundle,
  ({ lists }) => lists,
];

function moveMaster(from: Layout, to: Layout, parts: typeof PARTS): boolean {
  const present = parts.filter((part) => existsSync(part(from)));
  if (present.length > 0) mkdirSync(to.dir, { recursive: true });
  for (const part of present) renameSync(part(from), part(to));
  return present.length > 0;
}

function requireUnused({ dir, database }: Layout): void {
  if (!existsSync(database)) return;
  const db = new Database(database);
  try {
    if (db.tryTakeOver()) return;
  } catch (error) {
    // A damaged database is the usual reason to restore.
    if (isCorruption(error)) return;
    throw error;
  } finally {
    db.close();
  }
  throw new Refusal(
    "busy",
    `${dir} is in use. Stop its serve and any other command, then restore.`,
  );
}
