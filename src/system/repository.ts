import { createHash } from "node:crypto";
import { git } from "./git.ts";

/** Each small commit leaves loose objects, which are packed after this many. */
export const COMMITS_PER_PACK = 25;

export interface GitObject {
  id: string;
  content: Buffer;
}

/** The id that git gives an object with this content. */
export function objectId(type: "blob" | "tree", content: Buffer): string {
  return createHash("sha1").update(`${type} ${content.length}\0`).update(content).digest("hex");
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
export async function packLooseObjects(repository: string): Promise<void> {
  await git(repository, ["repack", "-d", "-n", "--geometric=2", "--no-write-bitmap-index"]);
}

/** Packs what the refs reach, and deletes every other object. */
export async function dropUnreachable(repository: string): Promise<void> {
  await git(repository, ["repack", "-a", "-d", "-n", "--no-write-bitmap-index"]);
  await git(repository, ["prune", "--expire=now"]);
}

export async function packedKibibytes(repository: string): Promise<number> {
  const report = await git(repository, ["count-objects", "-v"]);
  return Number(report.toString().match(/^size-pack: (\d+)/m)?.[1]);
}
