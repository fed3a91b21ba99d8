import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../../src/system/package.ts";
import { sees } from "../../support/browser.ts";
import { scratch } from "../../support/master.ts";
import { installFromConda, runInstalled } from "../conda.ts";
import type { Build, Site, Visit } from "../definition.ts";
import { noteOn } from "../stage.ts";

const VERSIONS = { python: "3.12", mkdocs: "1.6.1", "mkdocs-material": "9.7.6" };
const HOOK = "mirrornotes_mkdocs.py";
const version = "2.0";

/** Builds each language by itself, into a folder and with the variable that mike would give it. */
async function buildWith(theme: string, build: Build): Promise<void> {
  const { folder, out, origin, base, options } = build;
  copyFileSync(join(PACKAGE_ROOT, "plugins", HOOK), join(folder, HOOK));
  copyFileSync(join(build.dist, "mirror.cjs"), join(folder, "mirror.cjs"));
  for (const language of ["en", "de"]) {
    const path = `${language}/${version}/`;
    await runInstalled(
      build,
      ["mkdocs", "build", "--strict", "-f", `${theme}.yml`, "-d", join(out, path)],
      {
        SITE_URL: origin + base + path,
        DOCS_LANGUAGE: language,
        MIKE_DOCS_VERSION: version,
        NOTES_MASTER: options.master,
        ...(options.key && { NOTES_KEY: options.key }),
        ...(options.search && { NOTES_SEARCH: "true" }),
      },
    );
  }
}

function siteWith(theme: string): Site {
  return {
    variant: theme,
    install: (tools) => installFromConda(tools, VERSIONS),
    build: (build) => buildWith(theme, build),
    settings: { languages: [{ language: "de" }] },
    pages: [
      { path: "en/2.0/guide/install/", key: "guide/install", version },
      { path: "en/2.0/guide/usage/", key: "guide/usage", version },
      { path: "en/2.0/", key: "index", version },
      { path: "en/2.0/guide/gr%C3%B6%C3%9Fe/", key: "guide/größe", version },
      { path: "de/2.0/guide/usage/", key: "guide/usage", version, language: "de" },
    ],
    without: ["en/2.0/licence/", "en/2.0/404.html"],
    within: "[role=main]",
    navigate: (tab) => tab.getByRole("link", { name: "how to brew" }).click(),
  };
}

async function followsInstantNavigation({ tab, url }: Visit): Promise<void> {
  await tab.goto(`${url}en/2.0/licence/`, { waitUntil: "networkidle" });
  const loadedAt = await tab.evaluate(() => performance.timeOrigin);
  const open = (name: string): Promise<void> =>
    tab.locator(".md-nav--primary").getByRole("link", { name }).click();
  await open("Installing");
  await sees(tab, noteOn("guide/install"));
  await open("Licence");
  await sees(tab, "This page takes no notes.");
  assert.equal(await tab.locator(".mirrornotes").count(), 0);
  assert.equal(await tab.evaluate(() => performance.timeOrigin), loadedAt);
}

async function needsOneLine({ t, build }: Visit): Promise<void> {
  const folder = scratch(t);
  const download = await fetch(`${build.options.master}/${HOOK}`);
  writeFileSync(join(folder, HOOK), await download.text());
  const docs = JSON.stringify(join(build.folder, "docs"));
  const config = `site_name: Teapot\ndocs_dir: ${docs}\nhooks: [${HOOK}]\n`;
  writeFileSync(join(folder, "mkdocs.yml"), config);
  await runInstalled({ ...build, folder }, ["mkdocs", "build", "--strict"]);
  const page = readFileSync(join(folder, "site/guide/usage/index.html"), "utf8");
  assert.ok(page.includes(build.scriptUrl));
  assert.ok(page.includes('data-mirrornotes="guide/usage"'));
}

const material: Site = {
  ...siteWith("material"),
  within: "article.md-content__inner",
  pulls: true,
  isIndexed: ({ out }, word) =>
    readFileSync(join(out, "en/2.0/search/search_index.json"), "utf8").includes(word),
  toggleDark: (tab) => tab.getByTitle("Go dark").click(),
  async search(tab, word) {
    await tab.getByRole("textbox", { name: "Search" }).pressSequentially(word);
    await tab.locator(".md-search-result__link[href*='guide/install/']").waitFor();
  },
  checks: {
    "instant navigation leads to and from a page without notes": followsInstantNavigation,
    "the hook from the master needs no options": needsOneLine,
  },
};

const usual: Site = {
  ...siteWith("default"),
  pulls: true,
  // The theme's own switch throws without highlight.js, which it takes from a CDN.
  toggleDark: (tab) =>
    tab.locator("html").evaluate((html) => html.setAttribute("data-bs-theme", "dark")),
  async search(tab, word) {
    await tab.getByRole("link", { name: "Search" }).click();
    await tab.locator("#mkdocs-search-query").pressSequentially(word, { delay: 100 });
    await tab.locator("#mkdocs-search-results a[href$='guide/install/']").waitFor();
  },
};

export default [material, usual, siteWith("readthedocs")];
