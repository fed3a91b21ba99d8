import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Layout } from "../instance/layout.ts";
import { readIfPresent, replaceFile } from "../system/files.ts";
import { withLock } from "../system/lock.ts";
import {
  dropUnreachable,
  packedKibibytes,
  packLooseObjects,
  packReachable,
} from "../system/repository.ts";
import type { Head } from "./head.ts";

// Keeps the repository in shape while commits go on. Packing only adds objects, and so needs no
// publish lock. Deleting objects does, since a commit that is under way may count on any of them.

/** Says which history the objects were last pruned for, and how large they were then. */
const MARKER = "mirrornotes-compacted";
const GROWTH_FACTOR = 2;
/** Spares a small site from compacting, and its mirrors from fetching its trees, all the time. */
const SLACK_KIB = 256;
/** A smaller repository is packed in a moment, and so in one step. */
const LARGE_KIB = 16 * 1024;

function readMarker(repository: string): { startedAt?: string; kibibytes: number } {
  const [startedAt, size] = readIfPresent(join(repository, MARKER))?.toString().split(" ") ?? [];
  return { startedAt, kibibytes: Number(size) };
}

/** Also true after a compaction that was killed before it had dropped them. */
export function hasOldObjects({ bundle }: Layout, { manifest }: Head): boolean {
  return readMarker(bundle).startedAt !== manifest.history.startedAt;
}

/** Deletes the objects of the histories before this head's. */
export async function dropOldObjects(
  { bundle, remoteCopies, publishLock }: Layout,
  head: Head,
  signal?: AbortSignal,
): Promise<void> {
  const isLarge = packedKibibytes(bundle) > LARGE_KIB;
  const kept = isLarge
    ? await packReachable(bundle, head.commit, ["--threads=1"], signal)
    : undefined;
  const drop = async (): Promise<void> => {
    await rm(remoteCopies, { recursive: true, force: true, maxRetries: 3 });
    await dropUnreachable(bundle, kept);
    const marker = `${head.manifest.history.startedAt} ${packedKibibytes(bundle)}\n`;
    await replaceFile(join(bundle, MARKER), marker);
  };
  await withLock(publishLock, drop, signal);
}

/** Packs the latest commits, and says whether it is time to compact. */
export async function packCommits(
  { bundle }: Layout,
  signal?: AbortSignal,
): Promise<{ overgrown: boolean }> {
  await packLooseObjects(bundle, signal);
  const limit = GROWTH_FACTOR * readMarker(bundle).kibibytes + SLACK_KIB;
  return { overgrown: packedKibibytes(bundle) > limit };
}
