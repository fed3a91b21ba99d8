import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { MANIFEST_PATH } from "../../../src/bundle/paths.ts";
import { filesUnder } from "../../../src/system/files.ts";
import { PACKAGE_ROOT } from "../../../src/system/package.ts";
import { scratch } from "../../support/master.ts";
import { installFromConda, runInstalled } from "../conda.ts";
import type { Build, Site, Visit } from "../definition.ts";
import { RARE_WORD } from "../stage.ts";

const VERSIONS = {
  python: "3.12",
  sphinx: "8.2.3",
  furo: "2024.8.6",
  alabaster: "1.0.0",
  sphinx_rtd_theme: "3.1.0",
};
const EXTENSION = "mirrornotes_sphinx.py";
const version = "2.0";

function sphinx(build: Build, out: string, flags: string[]): Promise<string> {
  const env = { NOTES_OPTIONS: JSON.stringify(build.options) };
  return runInstalled(build, ["sphinx-build", ...flags, ".", out], env);
}

/** Builds each language by itself, into the folder that Read the Docs would serve it from. */
async function buildWith(theme: string, builder: string, build: Build): Promise<void> {
  const { folder, out, origin, base } = build;
  copyFileSync(join(PACKAGE_ROOT, "plugins", EXTENSION), join(folder, EXTENSION));
  copyFileSync(join(build.dist, "mirror.cjs"), join(folder, "mirror.cjs"));
  for (const language of ["en", "de"]) {
    const path = `${language}/${version}/`;
    await sphinx(build, join(out, path), [
      "--fail-on-warning",
      `--builder=${builder}`,
      `--define=html_theme=${theme}`,
      `--define=html_baseurl=${origin}${base}${path}`,
      `--define=language=${language}`,
    ]);
  }
}

function siteWith(theme: string, builder: "html" | "dirhtml"): Site {
  const end = builder === "html" ? ".html" : "/";
  return {
    variant: theme.replace(/^sphinx_|_theme$/g, ""),
    install: (tools) => installFromConda(tools, VERSIONS),
    build: (build) => buildWith(theme, builder, build),
    settings: { languages: [{ language: "de" }] },
    pages: [
      { path: `en/2.0/guide/install${end}`, key: "guide/install", version },
      { path: `en/2.0/guide/usage${end}`, key: "guide/usage", version },
      { path: "en/2.0/", key: "index", version },
      { path: `en/2.0/guide/gr%C3%B6%C3%9Fe${end}`, key: "guide/größe", version },
      { path: `de/2.0/guide/usage${end}`, key: "guide/usage", version, language: "de" },
    ],
    without: ["licence", "search", "genindex"].map((name) => `en/2.0/${name}${end}`),
    within: "[role=main]",
    navigate: (tab) => tab.getByRole("link", { name: "how to brew" }).click(),
  };
}

async function standsAboveFooter({ tab, url }: Visit): Promise<void> {
  await tab.goto(`${url}en/2.0/guide/install.html`);
  const section = await tab.locator("section.mirrornotes").boundingBox();
  const footer = await tab.locator("footer").boundingBox();
  assert.ok(section && footer && section.y + section.height <= footer.y);
}

async function leavesBooksAlone({ t, build }: Visit): Promise<void> {
  for (const builder of ["epub", "singlehtml", "latex"]) {
    const out = scratch(t);
    await sphinx(build, out, [`--builder=${builder}`]);
    const pages = filesUnder(out).filter((file) => /\.(x?html|tex)$/.test(file));
    assert.ok(pages.length > 0);
    for (const page of pages)
      assert.doesNotMatch(readFileSync(join(out, page), "utf8"), /data-mirrornotes|embed\.js/);
  }
}

async function forgetsRemovedWords({ t, build }: Visit): Promise<void> {
  const out = scratch(t);
  const index = join(out, "searchindex.js");
  const searching = { ...build, options: { ...build.options, search: true } };
  const manifest = await fetch(new URL(MANIFEST_PATH, build.scriptUrl));
  searching.options.key = (await manifest.json()).publicKey;
  await sphinx(searching, out, ["--fail-on-warning"]);
  // As if a note that has since been removed had held this word.
  writeFileSync(index, readFileSync(index, "utf8").replace(RARE_WORD, "withdrawn"));
  await sphinx(searching, out, ["--fail-on-warning"]);
  assert.ok(readFileSync(index, "utf8").includes(RARE_WORD));
  assert.ok(!readFileSync(index, "utf8").includes("withdrawn"));
}

const furo: Site = {
  ...siteWith("furo", "html"),
  pulls: true,
  isIndexed: ({ out }, word) =>
    readFileSync(join(out, "en/2.0/searchindex.js"), "utf8").includes(word),
  toggleDark: (tab) => tab.locator(".theme-toggle:visible").click(),
  async search(tab, word) {
    await tab.locator(".sidebar-search").fill(word);
    await tab.keyboard.press("Enter");
    await tab.locator("#search-results a[href*='guide/install']").waitFor();
  },
  checks: {
    "the section is above the footer": standsAboveFooter,
    "builds that are no site get no notes": leavesBooksAlone,
    "a rebuild drops a removed note's words from the index": forgetsRemovedWords,
  },
};

export default [furo, siteWith("alabaster", "dirhtml"), siteWith("sphinx_rtd_theme", "html")];
