import type { UserConfig } from "vitepress";
import type { PluginOptions } from "./options.js";

export type { PluginOptions };

/** In `.vitepress/config.js`: `extends: mirrornotes({ master: URL })` */
export default function mirrornotes(options: PluginOptions): UserConfig;
