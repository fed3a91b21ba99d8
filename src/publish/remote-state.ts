import { resolve } from "node:path";
import { z } from "zod";
import type { Instance } from "../instance/instance.ts";
import type { Layout } from "../instance/layout.ts";
import type { Database } from "../ledger/database.ts";
import { sha256 } from "../system/digest.ts";
import { withoutCredentials } from "../system/git.ts";
import { isLocalPath } from "../system/git-remote.ts";
import { isoTime } from "../system/time.ts";

export const remoteStatusSchema = z.object({
  url: z.string(),
  upToDate: z.boolean(),
  /** How many pushes in a row have failed, and why the last one did. */
  failures: z.int(),
  error: z.string().nullable(),
  triedAt: z.string().nullable(),
  /** Null until a compaction has needed one. A remote that takes none keeps erased notes in its history. */
  takesForcedPushes: z.boolean().nullable(),
});
export type RemoteStatus = z.infer<typeof remoteStatusSchema>;

interface Row {
  pushed: string | null;
  failures: number;
  error: string | null;
  tried_at: number;
  takes_force: 0 | 1 | null;
}

/** A remote as git is to be given it. A relative path starts at the master's folder. */
export function locationOf({ dir }: Layout, url: string): string {
  return isLocalPath(url) ? resolve(dir, url) : url;
}

export function keepsErasedNotes(url: string): string {
  return `${url} has the latest files, but forbids forced pushes, so its history keeps erased notes. Allow forced pushes to its branch main, and run: mirrornotes publish`;
}

export function remoteStatus(db: Database, url: string, head: string | undefined): RemoteStatus {
  const row = db.get<Row>("SELECT * FROM remote_pushes WHERE remote = ?", sha256(url));
  return {
    url: withoutCredentials(url),
    upToDate: head !== undefined && row?.pushed === head,
    failures: row?.failures ?? 0,
    error: row?.error ?? null,
    triedAt: row ? isoTime(row.tried_at) : null,
    takesForcedPushes: !row || row.takes_force === null ? null : row.takes_force === 1,
  };
}

export function remoteStatuses(
  { ledger, config }: Instance,
  head: string | undefined,
): RemoteStatus[] {
  return config().remotes.map((url) => remoteStatus(ledger.db, url, head));
}

export function recordPush(
  db: Database,
  url: string,
  outcome: { commit: string; error: string | null; takesForce: boolean | null; at: number },
): void {
  db.run(
    `INSERT INTO remote_pushes (remote, pushed, failures, error, tried_at, takes_force)
     VALUES (:remote, iif(:error IS NULL, :commit, NULL), :error NOT NULL, :error, :at, :takesForce)
     ON CONFLICT (remote) DO UPDATE SET
       pushed = excluded.pushed, error = :error, tried_at = :at, takes_force = :takesForce,
       failures = iif(:error IS NULL, 0, failures + 1)`,
    {
      ...outcome,
      remote: sha256(url),
      takesForce: outcome.takesForce === null ? null : Number(outcome.takesForce),
    },
  );
}
