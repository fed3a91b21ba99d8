import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Instance } from "../instance/instance.ts";
import { messageOf } from "../refusal.ts";
import { withScratchFolder } from "../system/files.ts";
import { git } from "../system/git.ts";
import { gitWithRemote } from "../system/git-remote.ts";
import { prepareRepository } from "../system/repository-repair.ts";
import { SECOND } from "../system/time.ts";
import { keepsErasedNotes, locationOf, remoteStatus } from "./remote-state.ts";

const PATIENCE = 15 * SECOND;

/** Says how a remote stands, or throws what is wrong. It pushes nothing. */
export function checkRemote({ layout, ledger }: Instance, url: string): Promise<string> {
  const target = locationOf(layout, url);
  const status = remoteStatus(ledger.db, url, undefined);
  return withScratchFolder(async (folder) => {
    const scratch = join(folder, "empty.git");
    await prepareRepository(scratch);
    // A push that sends nothing shows whether we are let in, but not what a hook would say.
    const trial = ["push", "--dry-run", "--verbose", target, ":refs/heads/mirrornotes-doctor"];
    await gitWithRemote(scratch, trial, { silenceLimit: PATIENCE }).catch((error) => {
      throw new Error(`${status.url}: ${messageOf(error)}`);
    });
    if (await deniesForcedPushes(scratch, target)) {
      throw new Error(
        `${status.url} forbids forced pushes, so its history keeps erased notes. In that repository, run: git config receive.denyNonFastForwards false`,
      );
    }
    if (status.error !== null) {
      throw new Error(
        `${status.url}: the last push failed: ${status.error} Try again with: mirrornotes publish`,
      );
    }
    if (status.takesForcedPushes === false) throw new Error(keepsErasedNotes(status.url));
    if (status.takesForcedPushes) return `${status.url} lets us push, and took a forced push`;
    return `${status.url} lets us in. An erasure needs a forced push, which is untried there: mirrornotes publish --compact tries one`;
  });
}

/** Only a repository on this machine can be asked beforehand. */
async function deniesForcedPushes(scratch: string, target: string): Promise<boolean> {
  const path = target.startsWith("file:///") ? fileURLToPath(target) : target;
  const config = [join(path, ".git/config"), join(path, "config"), `${path}.git/config`].find(
    (file) => existsSync(file),
  );
  if (config === undefined) return false;
  const question = ["--type=bool", "--default=false", "--get", "receive.denyNonFastForwards"];
  const answer = await git(scratch, ["config", "--file", config, ...question]);
  return answer.toString().trim() === "true";
}
