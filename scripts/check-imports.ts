import { readFileSync } from "node:fs";
import { join } from "node:path";
import { filesUnder } from "../src/system/files.ts";
import { PACKAGE_ROOT } from "../src/system/package.ts";
import { importFaults } from "./import-rules.ts";

const folder = join(PACKAGE_ROOT, "src");
const sources = filesUnder(folder).filter((path) => path.endsWith(".ts"));
const faults = importFaults(
  new Map(sources.map((path) => [path, readFileSync(join(folder, path), "utf8")])),
);

console.log(faults.join("\n") || `The imports of ${sources.length} files all point the right way.`);
process.exitCode = faults.length === 0 ? 0 : 1;
