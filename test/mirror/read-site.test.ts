import assert from "node:assert/strict";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inject } from "../../src/mirror/inject.ts";
import { pull } from "../../src/mirror/pull.ts";
import { readSite, type SitePage } from "../../src/mirror/read-site.ts";
import { withScratchFolder } from "../../src/system/files.ts";
import { newSite, writeFiles } from "../support/master.ts";

type Files = Record<string, string | Buffer>;

async function pagesIn(folder: string, base = "/"): Promise<SitePage[]> {
  const pages: SitePage[] = [];
  for await (const page of readSite(folder, base)) pages.push(page);
  return pages;
}

function pagesOf(files: Files, base = "/"): Promise<SitePage[]> {
  return withScratchFolder((folder) => {
    writeFiles(folder, files);
    return pagesIn(folder, base);
  });
}

const canonical = (href: string): string => `<link rel="canonical" href="${href}">`;
const refresh = (content: string): string => `<meta http-equiv="Refresh" content="${content}">`;
const latin1 = (text: string): Buffer => Buffer.from(text, "latin1");
const LONG_TEXT = "word ".repeat(200);

/** Each is served at /docs/a/index.html. */
const PAGES: [behaviour: string, html: string | Buffer, expected: Partial<SitePage>][] = [
  [
    "a page has its heading, its language and the text of its content",
    `<html lang=de><title>Site</title><p>Menu<main><h1>Caf&eacute;<a class=headerlink>¶</a></h1>
      <p>un<b>broken</b>\r\n line<p>next<br>row<table><td>1<td>2</table></main>`,
    { title: "Café", language: "de", text: "Café unbroken line next row 1 2" },
  ],
  [
    "controls, line numbers, scripts and notes are not text",
    `<main><nav>Up</nav><pre><span class=linenos>1</span>run<button>Copy</button></pre><script>x</script>
      <a data-mirrornotes-count>2</a><section class=mirrornotes><article><h1>Note</h1></article></section>`,
    { title: "", text: "run" },
  ],
  [
    "an article with the heading is the content",
    "<main>Aside<article><h1>A</h1><article>Card</article></article></main>",
    { text: "A Card" },
  ],
  ["a card is not the content", "<main><h1>A</h1><article>B</article>C</main>", { text: "A B C" }],
  ["of several articles none is lost", "<article><h1>A</h1></article><article>B", { text: "A B" }],
  [
    "the title tag loses the site's name",
    "<title>A - B &mdash; Docs 1.0</title>",
    { title: "A - B" },
  ],
  [
    "a long title is cut between characters",
    `<h1>a${"😀".repeat(150)}`,
    { title: `a${"😀".repeat(99)}` },
  ],
  ["tags may nest without end", `${"<b>".repeat(12_000)}deep`, { text: "deep" }],
  [
    "a placeholder names the page",
    "<script data-mirrornotes=a></script><p data-mirrornotes=b>",
    { named: "b" },
  ],
  ["a placing tag names the page", "<script data-mirrornotes=/a/></script>", { named: "/a/" }],
  ["an unfilled placeholder names none", "<div data-mirrornotes={{key}}>", { named: undefined }],
  ["the clean form of the URL wins", canonical("https://example.org/docs/a/"), { url: "/docs/a/" }],
  [
    "a canonical link to another page does not",
    canonical("/latest/a/"),
    { url: "/docs/a/index.html" },
  ],
  [
    "a relative redirect is resolved",
    `${refresh("0; url=../b/#top")}Moved`,
    { redirect: "/docs/b/", text: "" },
  ],
  [
    "a redirect to another host keeps its path",
    refresh("0;URL='https://example.org/é'"),
    { redirect: "/%C3%A9" },
  ],
  [
    "a redirect may be for readers without scripts",
    `<noscript>${refresh("1; url=/b")}</noscript>`,
    { redirect: "/b" },
  ],
  [
    "a page with much to read is no redirect",
    `<noscript>${refresh("0; url=/b")}</noscript>${LONG_TEXT}`,
    { redirect: undefined },
  ],
  ["a page that reloads is no redirect", refresh("60; url=index.html"), { redirect: undefined }],
  ["a byte order mark is not text", "\ufeff<p>é", { text: "é" }],
  ["UTF-16 is read", Buffer.from("\ufeff<p>é安", "utf16le"), { text: "é安" }],
  [
    "a declared encoding is read",
    latin1("<meta charset=shift_jis>\x93\xfa\x96\x7b"),
    { text: "日本" },
  ],
  ["an undeclared encoding is Windows-1252", latin1("<p>\x93caf\xe9\x94"), { text: "“café”" }],
  ["a stray byte does not garble UTF-8", latin1("<p>caf\xc3\xa9 \xff"), { text: "café \ufffd" }],
];

for (const [behaviour, html, expected] of PAGES) {
  test(behaviour, async () => {
    const [page] = await pagesOf({ "a/index.html": html }, "/docs/");
    for (const [field, value] of Object.entries(expected)) assert.equal(page[field], value, field);
  });
}

test("pages come in order, under their encoded URLs, without what is not a page", async () => {
  const pages = await pagesOf({
    "é #1.htm": "",
    "guide.html": canonical("/guide"),
    "http/404.html": "",
    "app/index.html": "",
    "app/manifest.json": '{"name": "App"}',
    "404.html": "<div data-mirrornotes></div>",
    "print.html": "",
    ".cache/a.html": "",
    "site.css": "",
  });
  assert.deepEqual(
    pages.map(({ url }) => url),
    ["/app/index.html", "/guide", "/http/404.html", "/%C3%A9%20%231.htm"],
  );
});

test("the plain rules of _redirects count where the host would follow them", async () => {
  const rules = [
    "# A comment",
    "/old  /new",
    "/old /second 301",
    "/away https://example.org/there?x 302",
    "/kept /new",
    "/forced /new 301!",
    "/kept.html /kept 301!",
    "/blog/* /news/:splat",
    "/users/:id /people",
    "/app /index.html 200",
    "/ /de 302 Language=de",
  ];
  const pages = await pagesOf({
    _redirects: rules.join("\r\n"),
    "kept.html": "",
    "forced.html": "",
  });
  assert.deepEqual(
    pages.map(({ url, redirect }) => [url, redirect]),
    [
      ["/kept.html", undefined],
      ["/away", "/there"],
      ["/forced", "/new"],
      ["/old", "/new"],
    ],
  );
});

test("a site reads the same after pull and inject", async (t) => {
  const site = await newSite(t);
  const root = join(site.folder, "www");
  writeFiles(root, {
    "guide.html": "<main><p>Text<div data-mirrornotes>Loading</div>More</main>",
    "tag.html": "<div>one<script data-mirrornotes=guide></script>word</div>",
    "old.html": latin1("<head><script data-mirrornotes=guide></script></head><body>caf\xe9</body>"),
  });
  const before = await pagesIn(root);
  await site.post("guide", "# Heading\n\nCafé 安装");
  await site.publish();
  await pull({ source: site.bundle, dest: join(root, "notes") });
  assert.equal((await inject({ site: root, from: join(root, "notes") })).changed, 3);
  assert.deepEqual(await pagesIn(root), before);
});

test("what is no folder is refused", () =>
  withScratchFolder(async (folder) => {
    writeFiles(folder, { "a.html": "" });
    await assert.rejects(pagesIn(join(folder, "site")), /There is no folder .*site/);
    await assert.rejects(pagesIn(join(folder, "a.html")), /a\.html is a file, not a folder/);
  }));

test("an unreadable page is refused", { skip: process.getuid?.() === 0 }, () =>
  withScratchFolder(async (folder) => {
    writeFiles(folder, { "a.html": "" });
    chmodSync(join(folder, "a.html"), 0);
    await assert.rejects(pagesIn(folder), { code: "invalid_file", message: /a\.html.*permission/ });
  }),
);
