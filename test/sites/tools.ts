import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readIfPresent } from "../../src/system/files.ts";
import { PACKAGE_ROOT } from "../../src/system/package.ts";

export const CACHE: string = join(PACKAGE_ROOT, ".cache/sites");

export interface Command {
  cwd: string;
  words: [string, ...string[]];
  env: Record<string, string>;
}

/** Runs a program to its end, and gives all that it printed. A failure throws that. */
export async function run(
  cwd: string,
  [program, ...args]: [string, ...string[]],
  env: Record<string, string> = {},
): Promise<string> {
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      output += text;
    });
  }
  const [code] = await once(child, "close");
  if (code !== 0) throw new Error(`${[program, ...args].join(" ")} failed:\n${output}`);
  return output;
}

let built: Promise<string> | undefined;

/** Builds this package once in a run, and apart from dist/, which another run may be using. */
export function freshDist(): Promise<string> {
  built ??= (async () => {
    const folder = mkdtempSync(join(tmpdir(), "mirrornotes-dist-"));
    process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
    await run(PACKAGE_ROOT, [process.execPath, "--import", "tsx", "scripts/build.ts", folder]);
    return folder;
  })();
  return built;
}

/** Does the work unless it was last done in this folder for the same pinned versions. */
export async function installOnce(
  tools: string,
  pinned: unknown,
  work: () => Promise<unknown>,
): Promise<void> {
  const record = join(tools, "installed.json");
  if (readIfPresent(record)?.toString() === JSON.stringify(pinned)) return;
  mkdirSync(tools, { recursive: true });
  await work();
  writeFileSync(record, JSON.stringify(pinned));
}

export function installFromNpm(
  tools: string,
  dependencies: Record<string, string>,
  env: Record<string, string> = {},
): Promise<void> {
  return installOnce(tools, dependencies, () => {
    writeFileSync(join(tools, "package.json"), JSON.stringify({ private: true, dependencies }));
    return run(tools, ["npm", "install", "--no-audit", "--no-fund", "--ignore-scripts"], env);
  });
}
