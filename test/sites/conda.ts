import { rmSync } from "node:fs";
import { delimiter, join } from "node:path";
import { installOnce, run } from "./tools.ts";

const HOW_TO_INSTALL =
  "micromamba is not on the PATH, and this site's tool comes from conda-forge. " +
  "Install micromamba, or name other sites: npm run test:sites -- docsify";

const environmentIn = (tools: string): string => join(tools, "conda");

/** Installs these versions from conda-forge, whatever other channels the user has set. */
export function installFromConda(tools: string, versions: Record<string, string>): Promise<void> {
  return installOnce(tools, versions, async () => {
    await run(tools, ["micromamba", "--version"]).catch((cause) => {
      throw new Error(HOW_TO_INSTALL, { cause });
    });
    const environment = environmentIn(tools);
    rmSync(environment, { recursive: true, force: true });
    const packages = Object.entries(versions).map(([name, version]) => `${name}=${version}`);
    const channel = ["--override-channels", "-c", "conda-forge"];
    await run(tools, ["micromamba", "create", "-y", "-p", environment, ...channel, ...packages]);
  });
}

/** Runs an installed program in the site's folder, and gives all that it printed. */
export function runInstalled(
  { tools, folder }: { tools: string; folder: string },
  command: [string, ...string[]],
  env: Record<string, string> = {},
): Promise<string> {
  const PATH = [join(environmentIn(tools), "bin"), process.env.PATH].join(delimiter);
  return run(folder, command, { PATH, ...env });
}
