import { execFileSync } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { browserScript, builtScriptPath, PANEL_SCRIPT, SCRIPTS } from "../src/publish/script.ts";
import { PACKAGE_ROOT } from "../src/system/package.ts";

const dist = join(PACKAGE_ROOT, "dist");
const compiler = join(PACKAGE_ROOT, "node_modules/typescript/bin/tsc");

rmSync(dist, { recursive: true, force: true });
execFileSync(process.execPath, [compiler, "-p", "tsconfig.build.json"], {
  cwd: PACKAGE_ROOT,
  stdio: ["ignore", 2, 2],
});
chmodSync(join(dist, "scripts/cli.js"), 0o755);
for (const name of [...SCRIPTS, PANEL_SCRIPT])
  writeFileSync(builtScriptPath(name), browserScript(name));
