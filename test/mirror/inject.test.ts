import assert from "node:assert/strict";
import { chmodSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pagePaths } from "../../src/bundle/paths.ts";
import { inject } from "../../src/mirror/inject.ts";
import { pull } from "../../src/mirror/pull.ts";
import { attachFile } from "../../src/notes/attachments/attach.ts";
import { newSite, refuses, writeFiles } from "../support/master.ts";
import { picture } from "../support/pictures.ts";

const PLACE = "<div data-mirrornotes></div>";
const OURS = /<!--mirrornotes-->.*?<!--\/mirrornotes-->/gs;

async function builtSite(t, files, settings = {}) {
  const site = await newSite(t, settings);
  const root = join(site.folder, "www");
  writeFiles(root, files);
  await site.post("guide", "Café $& 安装");
  return {
    ...site,
    root,
    read: (file, encoding = "utf8") => readFileSync(join(root, file), encoding),
    async inject(options = {}) {
      await site.publish();
      await pull({ source: site.bundle, dest: join(root, "notes") });
      return inject({ site: root, from: join(root, "notes"), ...options });
    },
  };
}

test("notes go into the placeholder, and no other byte changes", async (t) => {
  const page = `\ufeff<!DOCTYPE html>\r\n<P class=a>é &nbsp<!-- ${PLACE} --><script>"${PLACE}"</script>
    <DIV title='>' data-mirrornotes >Loading</DIV >\r\n`;
  const site = await builtSite(t, { "guide/index.html": page, "plain.html": "<p>None" });
  chmodSync(join(site.root, "guide/index.html"), 0o664);
  assert.deepEqual(await site.inject(), { files: 2, pages: 1, changed: 1, skipped: [] });
  const html = site.read("guide/index.html");
  assert.match(html, /Loading<!--mirrornotes-->.*Café \$&amp; 安装.*<!--\/mirrornotes--><\/DIV >/s);
  assert.equal(html.replace(OURS, ""), page);
  assert.equal(statSync(join(site.root, "guide/index.html")).mode & 0o777, 0o664);
});

test("a second run rewrites only the files whose notes changed", async (t) => {
  const site = await builtSite(t, { "guide.html": PLACE, "other.html": PLACE });
  assert.equal((await site.inject({ preview: true })).changed, 2);
  assert.equal((await site.inject()).changed, 2);
  assert.equal((await site.inject()).changed, 0);
  await site.change("delete", 1);
  assert.equal((await site.inject()).changed, 1);
  assert.match(site.read("guide.html"), /No notes yet.*name="page" value="guide"/s);
  assert.equal(site.read("guide.html").match(/embed\.js/g).length, 1);
});

for (const [selector, before, after] of [
  ["main > article", "<main><article><p>Text</article>", "</main>"],
  ["p.last", "<p>One<p class=last>Two <b>2</b>", "<p>Three"],
  ["hr", "<div><hr>", "Text</div>"],
]) {
  test(`--after "${selector}" adds a placeholder there, once`, async (t) => {
    const site = await builtSite(t, { "guide.html": before + after });
    await site.inject({ after: selector });
    assert.equal(site.read("guide.html").replace(OURS, ""), before + PLACE + after);
    assert.equal((await site.inject({ after: selector })).changed, 0);
  });
}

test("keys follow the base, the rewrites, odd file names and the placeholder's own", async (t) => {
  const files = { "100%#.html": PLACE, "x.html": '<div data-mirrornotes="guide"></div>' };
  const site = await builtSite(t, files, { rewrites: [{ from: "^/v\\d/", to: "/" }] });
  await site.post("/v1/100%25%23", "Odd name");
  await site.inject({ base: "/v2" });
  assert.match(
    site.read("100%#.html"),
    /"\/v2\/notes\/embed.css".*Odd name.*value="\/v2\/100%25%23.html"/s,
  );
  assert.match(site.read("x.html"), /id="note-1"/);
});

test("a page's own script tag says where the bundle is, and is not doubled", async (t) => {
  const site = await builtSite(t, {
    "guide.html": `${PLACE}<script src="/video/embed.js"></script>`,
    "own.html": `${PLACE}<script src="../notes/embed.js?v=1"></script>`,
  });
  await site.inject();
  assert.match(site.read("guide.html"), /src="\/notes\/embed.js"/);
  assert.deepEqual(site.read("own.html").match(/[\w./]*embed\.\w+/g), [
    "../notes/embed.css",
    "../notes/embed.js",
  ]);
});

test("a page in a legacy encoding keeps it, and one in UTF-16 is reported", async (t) => {
  const site = await builtSite(t, {
    "guide.html": Buffer.from(`<meta charset="iso-8859-1">é${PLACE}`, "latin1"),
    "wide.html": Buffer.from(`\ufeff${PLACE}`, "utf16le"),
  });
  assert.equal((await site.inject()).skipped[0].file, "wide.html");
  assert.match(site.read("guide.html", "latin1"), />é<.*Caf&#233; \$&amp; &#23433;&#35013;/s);
});

test("--ssi writes an include that new notes do not change", async (t) => {
  const site = await builtSite(t, { "guide.html": PLACE });
  await site.inject({ ssi: true });
  assert.ok(site.read("guide.html").includes(`virtual="/notes/${pagePaths("guide").fragment}"`));
  await site.post("guide");
  assert.equal((await site.inject({ ssi: true })).changed, 0);
});

test("a wrong folder or selector is named", async (t) => {
  const site = await builtSite(t, { "guide.html": PLACE });
  await refuses(site.inject({ from: site.root }), "invalid_bundle", /the command pull/);
  await refuses(site.inject({ site: join(site.root, "nowhere") }), "not_found");
  await refuses(site.inject({ after: "a[" }), "usage", /not a CSS selector/);
});

test("--after passes over the pages that are no documentation", async (t) => {
  const page = "<main>Text</main>";
  const skipped = ["404.html", "print.html", "genindex.html", "search.html", "de/404.html"];
  const site = await builtSite(t, {
    ...Object.fromEntries(
      [...skipped, "status/404.html", "api/search.html"].map((name) => [name, page]),
    ),
    "moved.html": `<meta http-equiv="refresh" content="0; url=guide/">${page}`,
    "searchindex.js": "",
    "de/sitemap.xml": "",
  });
  assert.equal((await site.inject({ after: "main" })).pages, 2);
  for (const name of ["status/404.html", "api/search.html"]) assert.match(site.read(name), /<form/);
});

test("a page with only the one tag gets its notes where the script would put them", async (t) => {
  const tag =
    '<script src="https://notes.example/bundle/embed.js" data-mirrornotes defer></script>';
  const site = await builtSite(t, {
    "guide.html": `<body><main><p>Text</p></main><footer></footer>${tag}</body>`,
    "guide/index.html": `<body><section>${tag}<p>After</p></section></body>`,
  });
  await site.inject();
  assert.match(site.read("guide.html"), /<\/p><div data-mirrornotes>.*Caf&#233;.*<\/div><\/main>/s);
  assert.match(
    site.read("guide/index.html"),
    /<section><div data-mirrornotes>.*Caf&#233;.*<\/div><script/s,
  );
  assert.equal(site.read("guide.html").match(/<script/g).length, 1);
  assert.equal((await site.inject()).changed, 0);
});

test("under the master's tag, styles come from the site's own copy", async (t) => {
  const tag =
    '<script src="https://notes.example/bundle/embed.js" data-mirrornotes defer></script>';
  const settings = { url: "https://notes.example", site: "https://docs.example/project/" };
  const site = await builtSite(t, { "guide.html": `<main></main>${tag}` }, settings);
  await site.inject();
  assert.match(site.read("guide.html"), /href="\/project\/notes\/embed.css".*Caf/s);
});

test("a page with a wrong selector is named, and holds up no other", async (t) => {
  const tag = '<script src="/notes/embed.js" data-mirrornotes data-into="a[["></script>';
  const site = await builtSite(t, { "a.html": tag, "guide.html": PLACE });
  const { changed, skipped } = await site.inject();
  assert.deepEqual([changed, skipped.map(({ file }) => file)], [1, ["a.html"]]);
  assert.match(skipped[0].cause, /"a\[\[" is not a CSS selector/);
});

test("a section fits the page that it is written into", async (t) => {
  const site = await builtSite(
    t,
    {
      "guide.html":
        '<base href="/"><div data-mirrornotes="true"></div><p id="note-1">A footnote</p>',
      "de/guide.html": PLACE,
    },
    { languages: [{ pages: "de/*", language: "de" }] },
  );
  await attachFile(site.run, 1, { bytes: await picture(), name: "a.png", alt: "" });
  await site.inject({ url: "/static/n" });
  const html = site.read("guide.html");
  assert.match(site.read("de/guide.html"), /lang="de"/);
  assert.match(html, /<img src="\/static\/n\/files\//);
  assert.match(html, /<article id="mn-note-1".*href="\/guide.html#mn-note-1"/s);
});
