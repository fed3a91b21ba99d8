import type { Site } from "../definition.ts";
import { builtFiles, runTool, toolCommand } from "../node-tool.ts";
import { installFromNpm } from "../tools.ts";

export default {
  install: (tools) => installFromNpm(tools, { vitepress: "1.6.4" }),
  async build(build) {
    await runTool(toolCommand(build, ["vitepress", "build"]));
    // The plugin must not have displaced the site's own `buildEnd`.
    builtFiles(build, /^own-hook\.txt$/);
  },
  serve: (build, port) => toolCommand(build, ["vitepress", "dev", "--port", `${port}`]),
  pages: [
    { path: "guide/", key: "guide", version: "2.0" },
    { path: "guide/usage.html", key: "guide/usage", version: "2.0" },
    { path: "de/guide/", key: "de/guide", language: "de" },
  ],
  without: ["", "legal.html"],
  within: "main",
  navigate: (tab) => tab.locator(".pager-link.next").click(),
  toggleDark: (tab) => tab.locator(".VPNavBarAppearance button").click(),
  pulls: true,
  async search(tab, word) {
    await tab.getByRole("button", { name: "Search" }).click();
    await tab.locator("#localsearch-input").fill(word);
    await tab.locator('.VPLocalSearchBox a[href^="/project/guide/#"]').waitFor();
  },
  isIndexed: (build, word) =>
    builtFiles(build, /localSearchIndex/).some((file) => file.includes(word)),
} satisfies Site;
