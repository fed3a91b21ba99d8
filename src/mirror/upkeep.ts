import { join } from "node:path";
import { historyStartIn, type Manifest } from "../bundle/manifest.ts";
import { MANIFEST_PATH } from "../bundle/paths.ts";
import { replaceFile } from "../system/files.ts";
import { git } from "../system/git.ts";
import {
  COMMITS_PER_PACK,
  dropUnreachable,
  packLooseObjects,
  readObjects,
} from "../system/repository.ts";
import type { SignedBundle } from "./trust.ts";

/** After a compaction, what the master has dropped must not live on here. */
export async function tendRepository(
  repository: string,
  last: Manifest | undefined,
  next: SignedBundle,
): Promise<void> {
  const packs = ({ history }: Manifest): number => Math.floor(history.commits / COMMITS_PER_PACK);
  if (last?.history.startedAt !== next.manifest.history.startedAt) {
    // Git keeps nothing from before a commit that this file names.
    if (await hasOlderHistory(repository, next))
      await replaceFile(join(repository, "shallow"), `${next.commit}\n`);
    await dropUnreachable(repository);
  } else if (packs(last) !== packs(next.manifest)) await packLooseObjects(repository);
}

/** A source that forbids forced pushes has each new history on top of the old ones. */
async function hasOlderHistory(repository: string, bundle: SignedBundle): Promise<boolean> {
  const roots = await git(repository, ["rev-list", "--max-parents=0", bundle.commit]);
  const names = roots.toString().trim().split("\n");
  const manifests = await readObjects(
    repository,
    names.map((root) => `${root}:${MANIFEST_PATH}`),
  );
  const { startedAt } = bundle.manifest.history;
  return manifests.some((manifest) => !manifest || historyStartIn(manifest.content) !== startedAt);
}
