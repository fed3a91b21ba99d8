// Built as one file, so that the package holds their shared parts once. The keys name the exports.
export { docusaurus } from "./docusaurus/plugin.ts";
export { starlight } from "./starlight/plugin.ts";
export { vitepress } from "./vitepress/plugin.ts";
