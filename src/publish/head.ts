import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Manifest, readManifest } from "../bundle/manifest.ts";
import { BRANCH, MANIFEST_PATH } from "../bundle/paths.ts";
import { codeOf } from "../refusal.ts";
import { readObjects } from "../system/repository.ts";

/** The bundle's latest commit. It alone says what is published, so nothing can fall out of step. */
export interface Head {
  commit: string;
  tree: string;
  manifest: Manifest;
}

/** A commit that no master made counts as no head, and the next publish starts afresh. */
export async function readHead(repository: string): Promise<Head | undefined> {
  if (!existsSync(join(repository, "HEAD"))) return undefined;
  const names = [BRANCH, `${BRANCH}^{tree}`, `${BRANCH}:${MANIFEST_PATH}`];
  const [commit, tree, manifest] = await readObjects(repository, names);
  if (!commit || !tree || !manifest) return undefined;
  try {
    return { commit: commit.id, tree: tree.id, manifest: readManifest(manifest.content) };
  } catch (error) {
    if (codeOf(error) === "invalid_bundle") return undefined;
    throw error;
  }
}
