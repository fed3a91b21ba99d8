import { createHash } from "node:crypto";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { filesUnder, readIfPresent } from "./files.ts";
import { git } from "./git.ts";

/** Each small commit leaves a small pack, and those are merged after this many. */
export const COMMITS_PER_PACK = 25;

const PACKS = "objects/pack";

export interface GitObject {
  id: string;
  content: Buffer;
}

/** The id that git gives an object with this content. */
export function objectId(type: "blob" | "tree", content: Buffer): string {
  return createHash("sha1").update(`${type} ${content.length}\0`).update(content).digest("hex");
}

/** The commit of a branch, read without starting git. A branch that git has packed is not found. */
export function looseTipOf(repository: string, branch: string): string | undefined {
  return readIfPresent(join(repository, branch))
    ?.toString()
    .match(/^[\da-f]{40}/)?.[0];
}

/** Reads objects by id or by `COMMIT:PATH`, in order. A missing one is `undefined`. */
export async function readObjects(
  repository: string,
  names: string[],
): Promise<(GitObject | undefined)[]> {
  if (names.length === 0) return [];
  const output = await git(repository, ["cat-file", "--batch"], { input: `${names.join("\n")}\n` });
  let offset = 0;
  return names.map(() => {
    const headerEnd = output.indexOf("\n", offset);
    const [id = "", , size] = output.toString("utf8", offset, headerEnd).split(" ");
    offset = headerEnd + 1;
    if (size === undefined) return undefined;
    const content = output.subarray(offset, offset + Number(size));
    offset += content.length + 1;
    return { id, content };
  });
}

/** Packs what is loose, and merges small packs. The large ones are not rewritten. */
export async function packLooseObjects(repository: string, signal?: AbortSignal): Promise<void> {
  const args = ["repack", "-d", "-n", "--geometric=2", "--threads=1", "--no-write-bitmap-index"];
  await git(repository, args, { signal });
}

/** Writes one more pack, of all that a commit reaches, and gives its name. */
export async function packReachable(
  repository: string,
  commit: string,
  flags: string[],
  signal?: AbortSignal,
): Promise<string> {
  const stem = join(repository, PACKS, "pack");
  const args = ["pack-objects", "--revs", "--delta-base-offset", ...flags, stem];
  const id = await git(repository, args, { input: `${commit}\n`, signal });
  return `pack-${id.toString().trim()}.pack`;
}

/** Packs what the refs reach, and deletes every other object. A pack that is `kept` stays whole. */
export async function dropUnreachable(repository: string, kept?: string): Promise<void> {
  const keep = kept ? [`--keep-pack=${kept}`] : [];
  await git(repository, ["repack", "-a", "-d", "-n", "--no-write-bitmap-index", ...keep]);
  await git(repository, ["prune", "--expire=now"]);
  // A repack that was stopped leaves its draft, which no git command clears.
  for (const name of filesUnder(join(repository, PACKS)))
    if (name.startsWith(".tmp-")) rmSync(join(repository, PACKS, name), { force: true });
}

export function packedKibibytes(repository: string): number {
  const sizes = filesUnder(join(repository, PACKS))
    .filter((name) => /^pack-.*\.(pack|idx)$/.test(name))
    .map((name) => statSync(join(repository, PACKS, name), { throwIfNoEntry: false })?.size ?? 0);
  return Math.floor(sizes.reduce((sum, size) => sum + size, 0) / 1024);
}
