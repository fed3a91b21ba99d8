import type { LoadContext, Plugin } from "@docusaurus/types";

export type { PluginOptions } from "./options.js";

/** In `docusaurus.config.js`: `plugins: [["mirrornotes/docusaurus", { master: URL }]]` */
export default function mirrornotes(context: LoadContext, options: unknown): Plugin;
