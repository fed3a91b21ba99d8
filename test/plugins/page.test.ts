import assert from "node:assert/strict";
import { test } from "node:test";
import { pageKey } from "../../src/bundle/page-key.ts";
import { withImpliedSettings } from "../../src/instance/site-settings.ts";
import { baseOfAllLocales, pageOf } from "../../src/plugins/docusaurus/page.ts";
import { keyBelow, placeholderAttributes } from "../../src/plugins/page.ts";
import { notesOf } from "../../src/plugins/starlight/page.ts";
import { fileTakesNotes, keyOfFile } from "../../src/plugins/vitepress/page.ts";

const BASES = ["/", "/project/", "/a%20b/c.d/"];
const PATHS = [
  "",
  "index.html",
  "guide",
  "guide/",
  "guide/index.html",
  "guide/usage.html",
  "project/",
  "de/guide/",
  "node.html/",
  "caf%C3%A9/",
  "cafe\u0301",
  "100%25",
];

test("a plugin and the bare tag give a page the same key", () => {
  const given = { origins: [], rewrites: [], index_files: [], bundle_paths: [] };
  for (const base of BASES) {
    const { rewrites } = withImpliedSettings({ ...given, site: `https://docs.example${base}` });
    for (const path of PATHS)
      assert.equal(keyBelow(base, base + path), pageKey(base + path, rewrites), base + path);
  }
});

test("a key that looks like a template's slip still names its page", () => {
  assert.equal(placeholderAttributes({ key: "null" })["data-mirrornotes"], "/null");
});

test("Docusaurus: a key holds the locale's folder, and not the version's", () => {
  const settings = { base: "/project/", language: "de" };
  const versions = [{ name: "current", label: "Next" }, { name: "1.0" }];
  const docs = { path: "/project/de/docs", versions };
  assert.deepEqual(pageOf({ slug: "/guide/", version: "1.0" }, docs, settings), {
    key: "de/docs/guide",
    version: "1.0",
    language: "de",
  });
  assert.equal(pageOf({ slug: "/", version: "current" }, docs, settings).version, "Next");
});

test("Docusaurus: docs without versions, at the top of the site", () => {
  const docs = { path: "/", versions: [{ name: "current", label: "Next" }] };
  const { key, version } = pageOf({ slug: "/", version: "current" }, docs, { base: "/" });
  assert.deepEqual({ key, version }, { key: "index", version: undefined });
});

test("Docusaurus: the base is found whether or not locales have their own", () => {
  const locales = { defaultLocale: "en", currentLocale: "de", localeConfigs: {} };
  assert.equal(baseOfAllLocales("/project/de/", locales), "/project/");
  assert.equal(baseOfAllLocales("/project/", locales), "/project/");
  const own = { ...locales, localeConfigs: { en: { baseUrl: "/project/" } } };
  assert.equal(baseOfAllLocales("/project/deutsch/", own), "/project/");
  assert.equal(baseOfAllLocales("/projekt/", own), "/projekt/");
});

test("Starlight: a splash page takes notes only if it asks", async () => {
  const settings = { base: "/project", searchTexts: new Map([["index", "A tip"]]) };
  const route = { id: "", lang: "en", entry: { data: { template: "splash" } } };
  const withFrontMatter = (remarkPluginFrontmatter) =>
    notesOf(route, "/project/", settings, async () => ({ remarkPluginFrontmatter }));
  assert.equal(await withFrontMatter({}), undefined);
  assert.equal((await withFrontMatter({ mirrornotes: true })).searchText, "A tip");
});

test("VitePress: a file's key is that of its page", () => {
  const files = ["index.md", "de/guide/index.md", "c#/100%25.md"];
  assert.deepEqual(files.map(keyOfFile), ["index", "de/guide", "c#/100%25"]);
});

test("VitePress: only the doc layout takes notes unasked", () => {
  assert.ok(fileTakesNotes({}));
  assert.ok(!fileTakesNotes({ mirrornotes: false }));
  assert.ok(!fileTakesNotes({ layout: "home" }));
  assert.ok(fileTakesNotes({ layout: "page", mirrornotes: true }));
});
