import { z } from "zod";
import type { Instance } from "../instance/instance.ts";
import type { Database } from "../ledger/database.ts";
import { sha256 } from "../system/digest.ts";
import { withoutCredentials } from "../system/git.ts";
import { isoTime } from "../system/time.ts";

export const remoteStatusSchema = z.object({
  url: z.string(),
  upToDate: z.boolean(),
  /** How many pushes in a row have failed, and why the last one did. */
  failures: z.int(),
  error: z.string().nullable(),
  triedAt: z.string().nullable(),
});
export type RemoteStatus = z.infer<typeof remoteStatusSchema>;

interface Row {
  pushed: string | null;
  failures: number;
  error: string | null;
  tried_at: number;
}

export function remoteStatus(db: Database, url: string, head: string | undefined): RemoteStatus {
  const row = db.get<Row>("SELECT * FROM remote_pushes WHERE remote = ?", sha256(url));
  return {
    url: withoutCredentials(url),
    upToDate: head !== undefined && row?.pushed === head,
    failures: row?.failures ?? 0,
    error: row?.error ?? null,
    triedAt: row ? isoTime(row.tried_at) : null,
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
  outcome: { commit: string; error: string | null; at: number },
): void {
  db.run(
    `INSERT INTO remote_pushes (remote, pushed, failures, error, tried_at)
     VALUES (:remote, iif(:error IS NULL, :commit, NULL), :error NOT NULL, :error, :at)
     ON CONFLICT (remote) DO UPDATE SET
       pushed = excluded.pushed, error = :error, tried_at = :at,
       failures = iif(:error IS NULL, 0, failures + 1)`,
    { ...outcome, remote: sha256(url) },
  );
}
