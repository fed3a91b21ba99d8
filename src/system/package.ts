import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";

// Resolving our own name works from the sources and from dist/, which lie at different depths.
const packageFile = createRequire(import.meta.url).resolve("mirrornotes/package.json");

export const PACKAGE_ROOT: string = dirname(packageFile);
export const PACKAGE_VERSION: string = JSON.parse(readFileSync(packageFile, "utf8")).version;
