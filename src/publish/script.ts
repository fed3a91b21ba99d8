import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../system/package.ts";

export const BUILT_SCRIPT: string = join(PACKAGE_ROOT, "dist/embed.js");
let script: string | undefined;

/** The browser script: as it was built for the package, or in a checkout, from its sources. */
export function browserScript(): string {
  script ??= import.meta.url.endsWith(".ts") ? buildScript() : readFileSync(BUILT_SCRIPT, "utf8");
  return script;
}

function buildScript(): string {
  const esbuild: typeof import("esbuild") = createRequire(import.meta.url)("esbuild");
  const { outputFiles } = esbuild.buildSync({
    entryPoints: [join(PACKAGE_ROOT, "src/client/embed.ts")],
    bundle: true,
    minify: true,
    target: "es2022",
    write: false,
  });
  return outputFiles.map((file) => file.text).join("");
}
