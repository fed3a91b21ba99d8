import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../system/package.ts";
import { decodeModel, type Model } from "./model.ts";

/** `npm run spam:starter` makes it. */
export const STARTER_FILE: string = join(PACKAGE_ROOT, "data/spam/starter.bin");

let starter: Model | undefined;

/** What a site's filter knows before its first example. Read on first use. */
export function shippedStarter(): Model {
  starter ??= decodeModel(readFileSync(STARTER_FILE));
  if (!starter)
    throw new Error(`${STARTER_FILE} is damaged or of another version. Install mirrornotes again.`);
  return starter;
}
