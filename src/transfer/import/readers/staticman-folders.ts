import { statSync } from "node:fs";
import { basename, dirname, join, posix, resolve } from "node:path";
import { filesUnder } from "../../../system/files.ts";

export interface Folder {
  /** The page of the comments in it that name none. */
  page: string;
  /** Whether it is the one that holds all comments, and so may hold those of many pages. */
  isTop: boolean;
  files: { path: string; name: string }[];
}

const ENTRY_FILE = /\.(ya?ml|json|md|markdown)$/i;
const NOT_ENTRIES = /(^|\/)(\.|node_modules\/|(staticman|_config)\.ya?ml$)/;
const SITE_DATA = /^(.*\/)?_?data\/comments\/|^_?comments\//;

/** The files that may be comments, by folder. Of a whole site, only `_data/comments` counts. */
export function foldersUnder(path: string): Folder[] {
  const whole = resolve(path);
  if (!statSync(whole).isDirectory()) {
    return [
      { page: basename(dirname(whole)), isTop: true, files: [{ path, name: basename(whole) }] },
    ];
  }
  const all = filesUnder(whole).filter((name) => ENTRY_FILE.test(name) && !NOT_ENTRIES.test(name));
  const inSiteData = all.filter((name) => SITE_DATA.test(name));
  const folders = new Map<string, Folder>();
  for (const name of inSiteData.length > 0 ? inSiteData : all) {
    const below = posix.dirname(name.replace(SITE_DATA, ""));
    const page = below === "." ? basename(dirname(join(whole, name))) : below;
    const folder = folders.get(page) ?? { page, isTop: below === ".", files: [] };
    folder.files.push({ path: join(whole, name), name });
    folders.set(page, folder);
  }
  return [...folders.values()];
}
