// Installs the dependencies if they are not there yet. It runs before them, so it is plain Node,
// and without `?.` or `??`, so that an old Node gets as far as the check of its version.
//
//   --for-build        Building needs no SQLite, so this spares the minutes that it takes to compile.
//   --sqlite-optional  Goes on if SQLite cannot be built, since `pull` and `inject` do without it.
import "./check-node.cjs";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const isForBuild = process.argv.includes("--for-build");
const isSqliteOptional = process.argv.includes("--sqlite-optional");

/** @type {(path: string) => Record<string, Record<string, { version?: string }>>} */
const readJson = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));

const { dependencies, devDependencies } = readJson("package.json");
const locked =
  existsSync(join(root, "package-lock.json")) && readJson("package-lock.json").packages;

/** @type {(name: string) => boolean} */
function isInstalled(name) {
  const folder = `node_modules/${name}`;
  if (!existsSync(join(root, folder, "package.json"))) return false;
  if (!locked) return true;
  return folder in locked && readJson(`${folder}/package.json`).version === locked[folder].version;
}

/**
 * False if the native part was never built, or was built for another Node.
 * @type {() => boolean}
 */
function sqliteLoads() {
  try {
    const Sqlite = createRequire(import.meta.url)("better-sqlite3");
    new Sqlite(":memory:").close();
    return true;
  } catch {
    return false;
  }
}

/** @type {(...args: string[]) => boolean} */
function npmSucceeds(...args) {
  const { status } = spawnSync(
    process.execPath,
    [
      process.env.npm_execpath || "",
      ...args,
      // The npm that runs us passes its flags on, and these would spoil the install.
      ...["--include=dev", "--global=false", "--dry-run=false", `--prefix=${root}`],
      ...["--no-audit", "--no-fund"],
    ],
    {
      cwd: root,
      // In a project, npm refuses this setting of a global install. package.json has our list.
      env: { ...process.env, npm_config_allow_scripts: undefined },
      // Standard output belongs to the command that follows.
      stdio: ["ignore", 2, 2],
    },
  );
  return status === 0;
}

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error("Installing the dependencies. This can take a few minutes, once.");
  const flags = isForBuild ? ["--ignore-scripts"] : [];
  if (!npmSucceeds(locked ? "ci" : "install", ...flags)) process.exit(1);
}

if (!isForBuild && !sqliteLoads()) {
  console.error("Building SQLite for this Node. This can take a few minutes, once.");
  // npm also reports success when its settings made it skip the build.
  const isBuilt = npmSucceeds("rebuild", "better-sqlite3") && sqliteLoads();
  if (!isBuilt && !isSqliteOptional) {
    const folder = join(root, "node_modules/better-sqlite3");
    console.error(
      `error: npm did not build SQLite's native part, which may take Python, make and a C++ compiler; build it with: cd "${folder}" && npm run install`,
    );
    process.exit(1);
  }
}
