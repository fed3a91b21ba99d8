import { z } from "zod";
import { pageId } from "../bundle/page-id.ts";
import { COUNTS_INDEX_PATH, countsPath } from "../bundle/paths.ts";
import { readObjects } from "../system/repository.ts";
import type { FileChange } from "./commit.ts";

const countsSchema = z.record(z.string(), z.int());
const indexSchema = z.array(z.string());

const EVERY_ID_START = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

/** Gives the changes to the files of counts, from the number of notes on each page that was rendered. */
export type CountChanges = (counts: Map<string, number>) => FileChange[];

/**
 * Reads the files that these pages are counted in from `base`, the tree that the commit changes.
 * Without one, the pages are all that there are.
 */
export async function prepareCounts(
  repository: string,
  base: string | undefined,
  pages: string[],
): Promise<CountChanges> {
  const ids = pages.length < EVERY_ID_START.length ? pages.map(pageId) : EVERY_ID_START;
  const paths = [COUNTS_INDEX_PATH, ...new Set(ids.map(countsPath))];
  const found = await readObjects(repository, base ? paths.map((path) => `${base}:${path}`) : []);
  const before = new Map(paths.map((path, index) => [path, found[index]?.content.toString()]));

  return (counts) => {
    const files = new Map<string, Record<string, number>>();
    for (const [key, count] of counts) {
      const id = pageId(key);
      const path = countsPath(id);
      // Most changes are votes, which leave the count as it is.
      if ([",", "}"].some((end) => before.get(path)?.includes(`"${id}":${count}${end}`))) continue;
      const file = files.get(path) ?? countsSchema.parse(JSON.parse(before.get(path) ?? "{}"));
      if (count > 0) file[id] = count;
      else delete file[id];
      files.set(path, file);
    }
    const index = new Set(indexSchema.parse(JSON.parse(before.get(COUNTS_INDEX_PATH) ?? "[]")));
    const changes = [...files].map(([path, file]): FileChange => {
      const ids = Object.keys(file).sort();
      if (ids.length === 0) index.delete(path);
      else index.add(path);
      return [path, ids.length === 0 ? null : `${JSON.stringify(file, ids)}\n`];
    });
    changes.push([COUNTS_INDEX_PATH, `${JSON.stringify([...index].sort())}\n`]);
    return changes.filter(([path, content]) => content !== (before.get(path) ?? null));
  };
}
