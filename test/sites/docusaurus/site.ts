import type { Site } from "../definition.ts";
import { builtFiles, runTool, toolCommand } from "../node-tool.ts";
import { installFromNpm } from "../tools.ts";

const PINNED = {
  "@docusaurus/core": "3.10.2",
  "@docusaurus/preset-classic": "3.10.2",
  "@docusaurus/faster": "3.10.2",
  "@easyops-cn/docusaurus-search-local": "0.55.3",
  react: "19.3.1",
  "react-dom": "19.3.1",
};
// The cache would keep an older build of this package, since its version is the same.
const ENV = { NO_UPDATE_NOTIFIER: "1", DOCUSAURUS_NO_PERSISTENT_CACHE: "true" };

const shared = {
  install: (tools) => installFromNpm(tools, PINNED),
  pages: [
    { path: "docs/guide/", key: "docs/guide", version: "1.0" },
    { path: "docs/guide/usage/", key: "docs/guide/usage", version: "1.0" },
    { path: "docs/next/guide/", key: "docs/guide", version: "Next" },
    { path: "de/docs/guide/", key: "de/docs/guide", version: "1.0", language: "de" },
    { path: "de/docs/next/guide/", key: "de/docs/guide", language: "de" },
  ],
  without: ["", "docs/legal/"],
  within: "main",
  navigate: (tab) => tab.locator(".swizzled .pagination-nav__link--next").click(),
  toggleDark: (tab) => tab.getByRole("button", { name: "Switch between dark and light" }).click(),
} satisfies Partial<Site>;

const withRspack: Site = {
  ...shared,
  build: (build) =>
    runTool(toolCommand(build, ["docusaurus", "build", "--out-dir", build.out], ENV)),
  serve: (build, port) =>
    toolCommand(build, ["docusaurus", "start", "--no-open", "--port", `${port}`], ENV),
  pulls: true,
  async search(tab, word) {
    await tab.locator(".navbar__search-input").click();
    await tab.locator(".navbar__search-input").pressSequentially(word, { delay: 100 });
    await tab.getByRole("option").filter({ hasText: "Install" }).first().waitFor();
  },
  isIndexed: (build, word) =>
    builtFiles(build, /search-index\.json$/).some((file) => file.includes(word)),
};

const withWebpack: Site = {
  ...shared,
  variant: "webpack",
  build: (build) =>
    runTool(
      toolCommand(build, ["docusaurus", "build", "--out-dir", build.out], {
        ...ENV,
        WITH_WEBPACK: "1",
      }),
    ),
};

export default [withRspack, withWebpack];
