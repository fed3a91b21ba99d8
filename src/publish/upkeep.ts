import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Manifest } from "../bundle/manifest.ts";
import type { Layout } from "../instance/layout.ts";
import { readIfPresent, replaceFile } from "../system/files.ts";
import {
  COMMITS_PER_PACK,
  dropUnreachable,
  packedKibibytes,
  packLooseObjects,
} from "../system/repository.ts";

/** Says which history the objects were last pruned for, and how large they were then. */
const MARKER = "mirrornotes-compacted";
const GROWTH_FACTOR = 2;
/** Spares a small site from compacting, and its mirrors from fetching everything, all the time. */
const SLACK_KIB = 256;

/**
 * Keeps the repository in shape after a commit, and says whether it is time to compact. A
 * compaction that was killed before it had dropped the old objects is finished here too.
 */
export async function tendRepository(
  { bundle: repository, remoteCopies }: Layout,
  { history }: Manifest,
  committed: boolean,
): Promise<{ overgrown: boolean }> {
  const marker = join(repository, MARKER);
  const [startedAt, size] = readIfPresent(marker)?.toString().split(" ") ?? [];
  if (startedAt !== history.startedAt) {
    await rm(remoteCopies, { recursive: true, force: true, maxRetries: 3 });
    await dropUnreachable(repository);
    await replaceFile(marker, `${history.startedAt} ${await packedKibibytes(repository)}\n`);
    return { overgrown: false };
  }
  if (!committed || history.commits % COMMITS_PER_PACK !== 0) return { overgrown: false };
  await packLooseObjects(repository);
  const limit = GROWTH_FACTOR * Number(size) + SLACK_KIB;
  return { overgrown: (await packedKibibytes(repository)) > limit };
}
