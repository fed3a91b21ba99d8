import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { BRANCH } from "../bundle/paths.ts";
import { messageOf, Refusal } from "../refusal.ts";
import { withScratchFolder } from "../system/files.ts";
import { git } from "../system/git.ts";
import { fetchBranch, gitWithRemote, type RemoteOptions } from "../system/git-remote.ts";
import { type GitObject, readObjects } from "../system/repository.ts";
import { prepareRepository } from "../system/repository-repair.ts";

/** One commit of the bundle, on its way to one remote. */
export interface Push extends RemoteOptions {
  repository: string;
  commit: string;
  target: string;
}

/** Makes the remote's branch the commit, and says whether that took force. */
export async function pushOver(push: Push): Promise<{ wasForced: boolean }> {
  const { repository, commit, target, silenceLimit, signal } = push;
  const args = ["push", "--progress", "--porcelain", target, `+${commit}:${BRANCH}`];
  const report = await gitWithRemote(repository, args, { silenceLimit, signal });
  return { wasForced: /^\+\t/m.test(report.toString()) };
}

/** Whether the remote was reached, and said no to what we sent. */
export function isRejection(error: unknown): boolean {
  return messageOf(error).includes("[remote rejected]");
}

/**
 * For a remote that forbids forced pushes: adds a commit with our files to the history that it has,
 * so that it stops serving what was erased. That commit's parent is none of ours, so it is made
 * in a scratch repository. Gives the new tip, which spares the next call a download.
 */
export async function pushOnTop(push: Push, knownTip: GitObject | undefined): Promise<GitObject> {
  try {
    return await addCommit(push, knownTip);
  } catch (error) {
    // Another process, such as a publish from cron, may have moved the tip.
    if (!knownTip || !messageOf(error).includes("[rejected]")) throw error;
    return addCommit(push, undefined);
  }
}

function addCommit(push: Push, knownTip: GitObject | undefined): Promise<GitObject> {
  const { repository, commit, target, silenceLimit, signal } = push;
  return withScratchFolder(async (folder) => {
    const scratch = join(folder, "push.git");
    await prepareRepository(scratch);
    await writeFile(join(scratch, "objects/info/alternates"), join(repository, "objects"));
    if (knownTip) {
      await writeCommitObject(scratch, knownTip.content);
      await writeFile(join(scratch, "shallow"), `${knownTip.id}\n`);
    } else await fetchBranch(scratch, target, BRANCH, { silenceLimit, signal, tipOnly: true });

    const [ours, tip] = await readObjects(scratch, [commit, knownTip?.id ?? BRANCH]);
    if (!ours || !tip) throw new Refusal("git_failed", "The bundle changed during the push.");
    if (treeOf(ours) === treeOf(tip)) return tip;
    const text = ours.content.toString().replace(/\n(parent \w+\n)?/, `\nparent ${tip.id}\n`);
    const next = await writeCommitObject(scratch, Buffer.from(text));
    const args = ["push", "--progress", target, `${next.id}:${BRANCH}`];
    await gitWithRemote(scratch, args, { silenceLimit, signal });
    return next;
  });
}

function treeOf(commit: GitObject): string {
  return commit.content.toString("latin1", 0, commit.content.indexOf("\n"));
}

async function writeCommitObject(repository: string, content: Buffer): Promise<GitObject> {
  const args = ["hash-object", "-t", "commit", "-w", "--stdin"];
  return { id: (await git(repository, args, { input: content })).toString().trim(), content };
}
