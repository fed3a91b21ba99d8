// Builds the command and the browser scripts into dist/, or into the folder that is named.
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build, type Plugin } from "esbuild";
import { browserScript, PANEL_SCRIPT, SCRIPTS } from "../src/publish/script.ts";
import { PACKAGE_ROOT } from "../src/system/package.ts";

const dist = resolve(process.argv[2] ?? join(PACKAGE_ROOT, "dist"));

/** Hides our package.json from esbuild, which would otherwise take no package for an ES module. */
const ownImports: Plugin = {
  name: "own imports",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\./ }, ({ resolveDir, path }) => ({ path: join(resolveDir, path) })),
};

rmSync(dist, { recursive: true, force: true });
// One CommonJS file, since Node takes longer to link hundreds of modules than most commands to run.
const command = join(dist, "cli.cjs");
await build({
  entryPoints: [join(PACKAGE_ROOT, "scripts/cli.ts")],
  outfile: command,
  bundle: true,
  packages: "external",
  plugins: [ownImports],
  format: "cjs",
  platform: "node",
  target: "node20",
  // Otherwise a package could be loaded twice, once in each module format.
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "__filename" },
});
chmodSync(command, 0o755);
for (const name of [...SCRIPTS, PANEL_SCRIPT]) writeFileSync(join(dist, name), browserScript(name));
