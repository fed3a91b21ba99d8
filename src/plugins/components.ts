import { join } from "node:path";
import { PACKAGE_ROOT } from "../system/package.ts";

/** The files that a site's own bundler reads, by their path below src/plugins/. */
export const COMPONENTS = [
  "docusaurus/content.ts",
  "docusaurus/paginator.ts",
  "starlight/Footer.astro",
  "starlight/page.ts",
  "vitepress/content.ts",
] as const;

/** Where the build has put one. Bundlers write paths with `/` on every system. */
export function builtComponent(source: (typeof COMPONENTS)[number]): string {
  return join(PACKAGE_ROOT, "dist/plugins", source.replace(/\.ts$/, ".js")).replaceAll("\\", "/");
}
