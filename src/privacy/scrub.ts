import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Instance } from "../instance/instance.ts";
import type { Database } from "../ledger/database.ts";
import { purgeSearchIndex } from "../search/search-index.ts";
import { filesUnder } from "../system/files.ts";
import { eraseInBackups } from "./backups/erase-in-backups.ts";

/** Clears the instance's files of what was erased. */
export async function scrubFiles(instance: Instance, signal?: AbortSignal): Promise<void> {
  await scrubLedger(instance);
  await eraseInBackups(instance, signal);
}

/**
 * SQLite zeroes a deleted row, but older copies of it stay in the write-ahead log, and in pages that
 * it has been moved out of.
 */
async function scrubLedger({ ledger, layout }: Instance): Promise<void> {
  const { db } = ledger;
  const due = db.all<{ id: number; mailbox: string | null }>("SELECT * FROM scrubs ORDER BY id");
  const last = due.at(-1);
  if (!last) return;

  const mailboxes = new Set(due.map(({ mailbox }) => mailbox));
  for (const name of filesUnder(layout.mail)) {
    if (mailboxes.has(name.match(/([\da-f]+)\.txt$/)?.[1] ?? ""))
      rmSync(join(layout.mail, name), { force: true });
  }
  await ledger.write(({ db }) => purgeSearchIndex(db), { actor: null });
  db.vacuum();
  // While someone reads an older revision the log cannot be emptied, and the next publish tries again.
  if (!db.tryEmptyLog()) return;
  await ledger.write(({ db }) => db.run("DELETE FROM scrubs WHERE id <= ?", last.id), {
    actor: null,
  });
}

export function isScrubDue(db: Database): boolean {
  return db.value("SELECT 1 FROM scrubs") === 1;
}
