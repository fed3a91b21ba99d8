import type { Manifest } from "../bundle/manifest.ts";
import { hasRevision } from "../ledger/chain.ts";
import type { Database } from "../ledger/database.ts";
import { pagesChangedSince } from "../ledger/page-changes.ts";
import { pagesPostedOn } from "../notes/note.ts";

/**
 * The pages whose files the ledger or the calendar has overtaken. That is "all" if the bundle
 * was rendered from other inputs, or is not from this ledger's past, as after a restore.
 */
export function stalePages(
  db: Database,
  manifest: Manifest | undefined,
  { today, fingerprint }: { today: string; fingerprint: string },
): string[] | "all" {
  if (manifest?.inputs.pages !== fingerprint) return "all";
  const { revision, inputs } = manifest;
  if (!hasRevision(db, { number: revision, hash: inputs.ledger })) return "all";
  const days = inputs.day === today ? [] : [inputs.day, today];
  const rolledOver = days.flatMap((day) => pagesPostedOn(db, day));
  return [...new Set([...pagesChangedSince(db, revision), ...rolledOver])];
}
