import { readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type Plugin } from "esbuild";
import { PACKAGE_ROOT } from "../src/system/package.ts";

/** Code that asks where it is gets the place of its source, beside its samples and its package. */
const sourcePlaces: Plugin = {
  name: "source places",
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: "ts",
      contents: readFileSync(path, "utf8")
        .replaceAll("import.meta.url", JSON.stringify(pathToFileURL(path).href))
        .replaceAll("import.meta.dirname", JSON.stringify(dirname(path))),
    })),
};

/**
 * Compiles test files into `folder`, and gives their new paths. Each runs in a process of its own,
 * and through tsx each of those would spend two seconds on loading the same sources again.
 */
export async function compileTests(files: string[], folder: string): Promise<string[]> {
  rmSync(folder, { recursive: true, force: true });
  await build({
    entryPoints: files,
    absWorkingDir: PACKAGE_ROOT,
    outbase: ".",
    outdir: folder,
    bundle: true,
    splitting: true,
    packages: "external",
    format: "esm",
    platform: "node",
    target: "node20",
    sourcemap: true,
    sourcesContent: false,
    plugins: [sourcePlaces],
  });
  return files.map((file) => join(folder, file.replace(/\.ts$/, ".js")));
}
