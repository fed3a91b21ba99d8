import type { PublicPage } from "../bundle/page.ts";
import { sha256 } from "../system/digest.ts";

const known = new WeakMap<PublicPage, { file: Buffer; hash: string }>();

/** A page's JSON file and its hash. They are made once for all its sections, since they can be megabytes. */
export function jsonOf(page: PublicPage): { file: Buffer; hash: string } {
  const found = known.get(page);
  if (found) return found;
  const file = Buffer.from(`${JSON.stringify(page)}\n`);
  const json = { file, hash: sha256(file) };
  known.set(page, json);
  return json;
}
