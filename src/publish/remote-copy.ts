import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { historyStartIn } from "../bundle/manifest.ts";
import { HOST_FILES, MANIFEST_PATH } from "../bundle/paths.ts";
import { Refusal } from "../refusal.ts";
import { git } from "../system/git.ts";
import {
  FOLDER_MODE,
  formatTree,
  inTreeOrder,
  parseTree,
  type TreeEntry,
} from "../system/git-tree.ts";
import { type GitObject, readObjects } from "../system/repository.ts";
import { prepareRepository } from "../system/repository-repair.ts";
import type { Remote } from "./remote.ts";

// Where a remote's branch is more than the bundle's own commit, its next commit is made in a
// repository beside the bundle, which has that branch's tip and borrows the bundle's objects.

export async function prepareCopy(copy: string, bundle: string): Promise<void> {
  await prepareRepository(copy);
  await writeFile(join(copy, "objects/info/alternates"), join(bundle, "objects"));
}

/**
 * When the history of the bundle in the remote's place began, or `undefined` if it has none yet.
 * Refuses a place that holds something else, which a push would destroy.
 */
export async function bundleOnRemote(copy: string, remote: Remote): Promise<string | undefined> {
  const { branch, folder } = remote;
  // With its slash, the name can only be that of a folder.
  const top = `${branch}:${folder && `${folder}/`}`;
  const [place, manifest] = await readObjects(copy, [top, top + MANIFEST_PATH]);
  const start = manifest && historyStartIn(manifest.content);
  const entries = place ? parseTree(place.content) : [];
  if (start !== undefined || entries.every(({ name }) => HOST_FILES.includes(name))) return start;
  throw new Refusal(
    "conflict",
    folder
      ? `Its folder ${folder} holds no bundle, and a push would replace what is there. Name another folder, or delete that one.`
      : `Its branch ${branch.replace("refs/heads/", "")} holds no bundle, and a push would replace what is there. Give the remote another branch or a folder, as in { url = "…", folder = "notes" }, or delete that branch.`,
  );
}

/** The tree of the remote's tip, with the bundle's tree in its place. */
export async function treeWithBundle(
  copy: string,
  remote: Remote,
  bundle: GitObject,
): Promise<string> {
  const names = remote.folder === "" ? [] : remote.folder.split("/");
  const levels = [[], ...names.map((_, depth) => names.slice(0, depth + 1))];
  const trees = await readObjects(
    copy,
    levels.map((path) => `${remote.branch}:${path.join("/")}`),
  );
  const entriesAt = (depth: number): TreeEntry[] =>
    parseTree(trees[depth]?.content ?? Buffer.alloc(0));
  const write = (entries: TreeEntry[]): Promise<string> =>
    writeObject(copy, "tree", formatTree(inTreeOrder(entries)));

  const kept = entriesAt(names.length).filter(({ name }) => HOST_FILES.includes(name));
  let id = kept.length === 0 ? bundle.id : await write([...parseTree(bundle.content), ...kept]);
  for (const [depth, name] of [...names.entries()].reverse()) {
    const old = entriesAt(depth).find((entry) => entry.name === name);
    if (old && old.mode !== FOLDER_MODE)
      throw new Refusal("conflict", `It has a file ${name} where the bundle needs a folder.`);
    const others = entriesAt(depth).filter((entry) => entry.name !== name);
    id = await write([...others, { mode: FOLDER_MODE, name, id }]);
  }
  return id;
}

/** A commit with the author, the time and the message of `model`. */
export function commitLike(
  copy: string,
  model: GitObject,
  tree: string,
  parent?: string,
): Promise<string> {
  const start = `tree ${tree}\n${parent ? `parent ${parent}\n` : ""}`;
  const text = model.content.toString().replace(/^tree \w+\n(parent \w+\n)?/, start);
  return writeObject(copy, "commit", Buffer.from(text));
}

async function writeObject(copy: string, type: "tree" | "commit", input: Buffer): Promise<string> {
  return (await git(copy, ["hash-object", "-t", type, "-w", "--stdin"], { input }))
    .toString()
    .trim();
}
