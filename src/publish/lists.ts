import { rmSync } from "node:fs";
import { join } from "node:path";
import { BRANCH, MANIFEST_PATH } from "../bundle/paths.ts";
import { publicKeyOf } from "../bundle/public-key.ts";
import type { Instance } from "../instance/instance.ts";
import type { Layout } from "../instance/layout.ts";
import { formatPolicies, POLICIES_PATH, signList } from "../spam/policies/list-format.ts";
import { policiesWhere, policyLists } from "../spam/policies/store.ts";
import { readIfPresent, replaceFile } from "../system/files.ts";
import { packLooseObjects, readObjects } from "../system/repository.ts";
import { inSoundRepository } from "../system/repository-repair.ts";
import { isoTime } from "../system/time.ts";
import { writeCommit } from "./commit.ts";

/** Says what the repository was last made from. */
const MARKER = "mirrornotes-published";

export function listRepository({ lists }: Layout, name: string): string {
  return join(lists, `${name}.git`);
}

/** Brings each shared list's repository up to date, and deletes that of a list no longer shared. */
export async function publishLists(instance: Instance): Promise<void> {
  const { ledger, layout, keys, warn } = instance;
  for (const { name, shared, changedSeq } of policyLists(ledger.db)) {
    const repository = listRepository(layout, name);
    const marker = join(repository, MARKER);
    const stamp = `${changedSeq} ${publicKeyOf(keys.signing)}`;
    if (!shared) rmSync(repository, { recursive: true, force: true });
    if (!shared || readIfPresent(marker)?.toString() === stamp) continue;
    await inSoundRepository(repository, warn, () => commitList(instance, repository, name));
    await replaceFile(marker, stamp);
  }
}

async function commitList(
  { ledger, keys, clock }: Instance,
  repository: string,
  name: string,
): Promise<void> {
  const [head, manifest] = await readObjects(repository, [BRANCH, `${BRANCH}:${MANIFEST_PATH}`]);
  const last = manifest ? Date.parse(JSON.parse(manifest.content.toString()).publishedAt) : 0;
  const time = Math.max(clock(), last + 1);
  const policies = formatPolicies(policiesWhere(ledger.db, "list = ?", name));
  await writeCommit(repository, {
    message: `Publish the list ${name}`,
    time,
    parent: head?.id,
    changes: [[POLICIES_PATH, policies]],
    manifestFor: () => signList(name, policies, isoTime(time), keys),
  });
  await packLooseObjects(repository);
}
