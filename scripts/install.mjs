// Installs the dependencies if they are not there yet. It runs before them, so it is plain Node.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");

/** @type {(path: string) => Record<string, any>} */
const readJson = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));

const { dependencies, devDependencies } = readJson("package.json");
const locked =
  existsSync(join(root, "package-lock.json")) && readJson("package-lock.json").packages;

/** @type {(name: string) => boolean} */
function isInstalled(name) {
  const folder = `node_modules/${name}`;
  if (!existsSync(join(root, folder, "package.json"))) return false;
  return !locked || readJson(`${folder}/package.json`).version === locked[folder]?.version;
}

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error("Installing the dependencies. This can take a few minutes, once.");
  const { status } = spawnSync(
    process.execPath,
    [
      process.env.npm_execpath ?? "",
      locked ? "ci" : "install",
      // The npm that runs us passes its flags on, and these would spoil the install.
      ...["--include=dev", "--global=false", "--dry-run=false", `--prefix=${root}`],
      ...["--no-audit", "--no-fund"],
    ],
    // Standard output belongs to the command that follows.
    { cwd: root, stdio: ["ignore", 2, 2] },
  );
  process.exitCode = status ?? 1;
}
