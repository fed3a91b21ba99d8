import type { Manifest } from "../bundle/manifest.ts";
import { MANIFEST_PATH } from "../bundle/paths.ts";
import type { Head } from "../publish/head.ts";
import { git } from "../system/git.ts";
import { FOLDER_MODE, parseTree } from "../system/git-tree.ts";
import { readObjects } from "../system/repository.ts";

const FOLDERS_AT_ONCE = 16;

/** A path, and what a commit has there. */
export interface SignedFile {
  path: string;
  /** Git's id for the content, or null if there must be no such file. */
  id: string | null;
  bytes: number;
}

/** The commit with the files that this manifest signs, unless a compaction or a restore has dropped it. */
export async function commitOf(
  repository: string,
  head: Head,
  manifest: Manifest,
): Promise<string | undefined> {
  if (manifest.tree === head.manifest.tree) return head.commit;
  const { startedAt, commits } = head.manifest.history;
  const distance = commits - manifest.history.commits;
  if (manifest.history.startedAt !== startedAt || distance < 1) return undefined;
  const name = `${head.commit}~${distance}`;
  const [commit, file] = await readObjects(repository, [name, `${name}:${MANIFEST_PATH}`]);
  return file?.content.includes(manifest.signature) ? commit?.id : undefined;
}

export async function filesAt(
  repository: string,
  commit: string,
  paths: string[],
): Promise<SignedFile[]> {
  if (paths.length === 0) return [];
  const input = paths.map((path) => `${commit}:${path}\n`).join("");
  const output = await git(repository, ["cat-file", "--batch-check"], { input });
  const lines = output.toString().split("\n");
  return paths.map((path, index) => {
    const [id = "", type, size] = lines[index]?.split(" ") ?? [];
    return type === "blob" ? { path, id, bytes: Number(size) } : { path, id: null, bytes: 0 };
  });
}

/** The first paths that follow `after`, in git's order. It reads only the folders that they are in. */
export async function pathsAfter(
  repository: string,
  commit: string,
  after: string,
  count: number,
): Promise<string[]> {
  const paths: string[] = [];

  async function walk(folder: string, tree: Buffer | undefined): Promise<void> {
    const entries = parseTree(tree ?? Buffer.alloc(0))
      .map(({ mode, name, id }) => ({
        id,
        path: folder + name + (mode === FOLDER_MODE ? "/" : ""),
      }))
      .filter(({ path }) => path > after || (path.endsWith("/") && after.startsWith(path)));
    while (entries.length > 0 && paths.length < count) {
      const batch = entries.splice(0, FOLDERS_AT_ONCE);
      const folders = batch.filter(({ path }) => path.endsWith("/"));
      const trees = await readObjects(
        repository,
        folders.map(({ id }) => id),
      );
      for (const entry of batch) {
        if (paths.length >= count) return;
        if (folders.includes(entry)) await walk(entry.path, trees[folders.indexOf(entry)]?.content);
        else if (entry.path !== MANIFEST_PATH) paths.push(entry.path);
      }
    }
  }

  const [top] = await readObjects(repository, [`${commit}^{tree}`]);
  await walk("", top?.content);
  return paths;
}

/** What the commits after `from`, up to `to`, have put at these paths. A deletion has the id null. */
export async function laterVersions(
  repository: string,
  { from, to }: { from: string; to: string },
  paths: string[],
): Promise<Omit<SignedFile, "bytes">[]> {
  if (from === to || paths.length === 0) return [];
  const options = ["--format=", "--raw", "--no-abbrev", "--no-renames"];
  const output = await git(repository, ["log", ...options, `${from}..${to}`, "--", ...paths]);
  return [...output.toString().matchAll(/^:\d+ \d+ \w+ (\w+) (\w)\t(.+)$/gm)].map(
    ([, id = "", change, path = ""]) => ({ path, id: change === "D" ? null : id }),
  );
}
