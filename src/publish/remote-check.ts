import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Instance } from "../instance/instance.ts";
import { messageOf } from "../refusal.ts";
import { withScratchFolder } from "../system/files.ts";
import { git } from "../system/git.ts";
import { fetchBranch, gitWithRemote } from "../system/git-remote.ts";
import { prepareRepository } from "../system/repository-repair.ts";
import { SECOND } from "../system/time.ts";
import type { Warning } from "../system/warning.ts";
import { tipOf } from "./push.ts";
import type { Remote } from "./remote.ts";
import { bundleOnRemote } from "./remote-copy.ts";
import { keepsErasedNotes, lastPushed, remoteStatus } from "./remote-state.ts";

const PATIENCE = 15 * SECOND;

/** Says how a remote stands, or throws what is wrong. It pushes nothing. */
export function checkRemote(
  { layout, ledger }: Instance,
  remote: Remote,
): Promise<string | Warning> {
  const { name, location, branch, mayForce } = remote;
  const status = remoteStatus(ledger.db, remote, undefined);
  const options = { silenceLimit: PATIENCE, settingsOf: layout.bundle };
  return withScratchFolder(async (folder) => {
    const scratch = join(folder, "empty.git");
    await prepareRepository(scratch);
    try {
      // A push that sends nothing shows whether we are let in, but not what a hook would say.
      const trial = ["push", "--dry-run", "--verbose", location, ":refs/heads/mirrornotes-doctor"];
      await gitWithRemote(scratch, trial, options);
      if (lastPushed(ledger.db, remote) === null && (await tipOf(scratch, remote, options))) {
        await fetchBranch(scratch, location, branch, { ...options, tipOnly: true });
        await bundleOnRemote(scratch, remote);
      }
    } catch (error) {
      throw new Error(`${name}: ${messageOf(error)}`);
    }
    if (mayForce && (await deniesForcedPushes(scratch, location))) {
      throw new Error(
        `${name} forbids forced pushes, so its history keeps erased notes. In that repository, run: git config receive.denyNonFastForwards false`,
      );
    }
    if (status.error !== null) {
      throw new Error(
        `${name}: the last push failed: ${status.error} Try again with: mirrornotes publish`,
      );
    }
    if (status.takesForcedPushes === false) {
      if (mayForce) throw new Error(keepsErasedNotes(status));
      return { warning: keepsErasedNotes(status) };
    }
    if (!mayForce) return `${name} lets us in. Its history will keep the notes that are erased`;
    if (status.takesForcedPushes) return `${name} lets us push, and took a forced push`;
    return `${name} lets us in. An erasure needs a forced push, which is untried there: mirrornotes publish --compact tries one`;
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
