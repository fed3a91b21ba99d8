import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";

/** What a page's files are named by. */
export function pageId(key: string): string {
  return bytesToHex(sha256(utf8ToBytes(key))).slice(0, 32);
}
