import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { filesUnder } from "../../src/system/files.ts";
import { PACKAGE_ROOT } from "../../src/system/package.ts";
import type { Build } from "./definition.ts";
import { type Command, run } from "./tools.ts";

/**
 * The command of a tool from npm, with this package installed beside the tool as npm would unpack
 * it. The site's config reads the build from `SITE_BUILD`.
 */
export function toolCommand(
  build: Build,
  [name, ...args]: [string, ...string[]],
  env: Record<string, string> = {},
): Command {
  const modules = join(build.tools, "node_modules");
  const installed = join(modules, "mirrornotes");
  rmSync(installed, { recursive: true, force: true });
  cpSync(build.dist, join(installed, "dist"), { recursive: true });
  cpSync(join(PACKAGE_ROOT, "package.json"), join(installed, "package.json"));
  return {
    cwd: build.folder,
    words: [process.execPath, join(modules, ".bin", name), ...args],
    env: { ...env, SITE_BUILD: JSON.stringify(build) },
  };
}

export const runTool = ({ cwd, words, env }: Command): Promise<string> => run(cwd, words, env);

/** The built files whose path matches. There must be one, or a search of them would prove nothing. */
export function builtFiles({ out }: Build, pattern: RegExp): Buffer[] {
  const paths = filesUnder(out).filter((path) => pattern.test(path));
  if (paths.length === 0) throw new Error(`No built file matches ${pattern}.`);
  return paths.map((path) => readFileSync(join(out, path)));
}
