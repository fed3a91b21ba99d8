import type { StarlightPlugin } from "@astrojs/starlight/types";
import type { PluginOptions } from "./options.js";

export type { PluginOptions };

/** In Starlight's options: `plugins: [mirrornotes({ master: URL })]` */
export default function mirrornotes(options: PluginOptions): StarlightPlugin;
