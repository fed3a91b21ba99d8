import { gunzipSync } from "node:zlib";
import { sees } from "../../support/browser.ts";
import type { Site } from "../definition.ts";
import { builtFiles, runTool, toolCommand } from "../node-tool.ts";
import { installFromNpm } from "../tools.ts";

// Not the newest, since Astro 7 needs Node 22.
const PINNED = { astro: "5.18.2", "@astrojs/starlight": "0.37.7" };
const OFFLINE = { ASTRO_TELEMETRY_DISABLED: "1", ASTRO_DISABLE_UPDATE_CHECK: "true" };

const shared = {
  install: (tools) => installFromNpm(tools, PINNED),
  pages: [
    { path: "guide/", key: "guide", version: "2.0" },
    { path: "guide/usage/", key: "guide/usage", version: "2.0" },
    { path: "de/guide/", key: "de/guide", language: "de" },
    { path: "custom/", key: "custom" },
  ],
  without: ["", "legal/", "imprint/", "404.html"],
  within: "main",
  navigate: (tab) => tab.locator("a[rel=next]").click(),
  toggleDark: (tab) => tab.locator("header starlight-theme-select select").selectOption("dark"),
} satisfies Partial<Site>;

const plain: Site = {
  ...shared,
  build: (build) => runTool(toolCommand(build, ["astro", "build"], OFFLINE)),
  serve: (build, port) => toolCommand(build, ["astro", "dev", "--port", `${port}`], OFFLINE),
  pulls: true,
  async search(tab, word) {
    const input = tab.locator(".pagefind-ui__search-input");
    // Starlight makes it when the browser is idle, which after a click Chromium may never report.
    await input.waitFor({ state: "attached" });
    await tab.getByRole("button", { name: "Search" }).click();
    await input.fill(word);
    await tab.locator('.pagefind-ui__result-link[href="/project/guide/"]').waitFor();
  },
  isIndexed: (build, word) =>
    builtFiles(build, /\.pf_fragment$/).some((file) => gunzipSync(file).includes(word)),
};

/** With Astro's `ClientRouter`, and a footer of the site's own. */
const overridden: Site = {
  ...shared,
  variant: "router",
  build: (build) =>
    runTool(toolCommand(build, ["astro", "build"], { ...OFFLINE, WITH_OVERRIDES: "1" })),
  checks: {
    async "the site's own footer stays"({ tab, url }) {
      await tab.goto(`${url}guide/`);
      await sees(tab, "The site's own footer");
    },
  },
};

export default [plain, overridden];
