import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";

export const BUNDLE_FORMAT = 1;
export const BRANCH = "refs/heads/main";

export const MANIFEST_PATH = "manifest.json";
export const SCRIPT_PATH = "embed.js";
/** Where a sign-in from a mirror begins and ends. */
export const SIGN_IN_PATH = "sign-in.html";
export const STYLES_PATH = "embed.css";
export const SITE_PATH = "site.json";
/** The section of any page that has no notes. */
export const EMPTY_PATH = "empty.inc.html";
export const PAGES_FOLDER = "pages";

export const FILES_FOLDER = "files";
export const PHPNET_FOLDER = "backend/notes";

export interface PagePaths {
  json: string;
  fragment: string;
  standalone: string;
}

export function pagePaths(key: string): PagePaths {
  const id = bytesToHex(sha256(utf8ToBytes(key))).slice(0, 32);
  const stem = `${PAGES_FOLDER}/${id.slice(0, 2)}/${id}`;
  return { json: `${stem}.json`, fragment: `${stem}.inc.html`, standalone: `${stem}.html` };
}

/** Whatever is not a picture ends in `.bin`, so that no web server gives it a type that a browser runs. */
export function filePaths(
  hash: string,
  extension: string,
): { file: string; thumbnail: string | null } {
  const stem = `${FILES_FOLDER}/${hash.slice(0, 2)}/${hash}`;
  return {
    file: `${stem}.${extension}`,
    thumbnail: extension === "bin" ? null : `${stem}.small.webp`,
  };
}

/** The files that come and go with notes, as against those that anyone else has put beside them. */
export function isContentPath(path: string): boolean {
  return /^(pages|files|backend\/notes)\/([\da-f]{2})\/\2[\da-f]{14,62}(\.[a-z.]+)?$/.test(path);
}

/** Plain names only: nothing that climbs out of a folder, and no dot file such as `.htaccess`. */
export function isSafePath(path: string): boolean {
  return path.split("/").every((name) => /^\w[\w.-]*$/.test(name));
}
