import { mkdir, rename, rm, rmdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { MANIFEST_PATH } from "../bundle/paths.ts";
import { codeOf, Refusal } from "../refusal.ts";
import { replaceFile } from "../system/files.ts";
import type { Progress } from "../system/progress.ts";
import { readObjects } from "../system/repository.ts";
import type { Changes } from "./changes.ts";
import type { MirrorLayout } from "./state.ts";

/** This many files are in memory, and open, at a time. */
const FILES_PER_BATCH = 200;

/** Replaces each file by rename, so a reader never gets half of one. The manifest comes last. */
export async function applyChanges(
  { dest, repository, drafts }: MirrorLayout,
  { write, remove }: Changes,
  manifestFile: Buffer,
  progress: Progress,
): Promise<void> {
  const hasDrafts = await makeDraftsFolder(dest, drafts);
  const put = (path: string, content: Buffer, slot: number): Promise<void> =>
    replaceFile(join(dest, path), content, hasDrafts ? { draft: join(drafts, String(slot)) } : {});

  for (const path of remove) await removeFile(dest, path);
  for (let done = 0; done < write.length; done += FILES_PER_BATCH) {
    const batch = write.slice(done, done + FILES_PER_BATCH);
    const blobs = await readObjects(
      repository,
      batch.map(({ blob }) => blob),
    );
    const writes = batch.map(async ({ path }, slot) => {
      const blob = blobs[slot];
      if (!blob) throw new Refusal("damaged", `${repository} lacks ${path}.`);
      await put(path, blob.content, slot);
    });
    // No write may still be going on when a failure releases the lock.
    await Promise.allSettled(writes);
    await Promise.all(writes);
    progress("Writing files", done + batch.length, write.length);
  }
  await put(MANIFEST_PATH, manifestFile, 0);
}

/**
 * Files are written out of the web server's sight, and have to come out as if made in DEST: with
 * its group if it is setgid, and with its default ACL. A folder that is made there passes both on.
 * Gives false if that folder cannot be moved, which leaves writing each file beside its place.
 */
async function makeDraftsFolder(dest: string, drafts: string): Promise<boolean> {
  const newborn = join(dest, ".drafts");
  await mkdir(newborn, { recursive: true });
  await rm(drafts, { recursive: true, force: true });
  try {
    await rename(newborn, drafts);
    return true;
  } catch (error) {
    await rmdir(newborn);
    if (codeOf(error) === "EXDEV") return false;
    throw error;
  }
}

async function removeFile(dest: string, path: string): Promise<void> {
  await rm(join(dest, path), { force: true });
  // Only an empty folder can be removed this way, and a failure means that it is still in use.
  for (let folder = dirname(path); folder !== "."; folder = dirname(folder)) {
    await rmdir(join(dest, folder)).catch(() => {});
  }
}
