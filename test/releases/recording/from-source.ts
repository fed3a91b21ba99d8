// What the built command does not tell. Only the recording reads the source, and no test does.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { newSite } from "../../support/master.ts";
import { appWithRoutes } from "../../support/routes.ts";
import { ROOT } from "../support/files.ts";

const MIRROR_ENTRY = `
  export { inject } from "./src/mirror/inject.ts";
  export { pull } from "./src/mirror/pull.ts";
  export { watch } from "./src/mirror/watch.ts";
`;

/** Every route, also those that /openapi.json leaves out. */
export async function allRoutes(t) {
  return (await appWithRoutes(t, await newSite(t))).routes;
}

export function refusalStatuses() {
  const source = readFileSync(join(ROOT, "src/web/errors.ts"), "utf8");
  return [...source.matchAll(/^ {2}(\w+): (\d{3}),$/gm)].map(([, code, status]) => ({
    code,
    status: Number(status),
  }));
}

/** The mirror as one module of our own code. It imports its packages from node_modules. */
export async function mirrorCode() {
  const { outputFiles } = await build({
    stdin: { contents: MIRROR_ENTRY, resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
    write: false,
  });
  return outputFiles[0].text;
}
