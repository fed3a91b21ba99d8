import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { htmlToMarkdown } from "../../src/transfer/import/readers/html/convert.ts";
import { mixedToMarkdown } from "../../src/transfer/import/readers/html/mixed.ts";
import { newSite, writeFiles } from "../support/master.ts";
import { jsonLines, samplePath } from "./reading.ts";
import { bare, linksIn, shown } from "./shown.ts";

const base = "https://d.example/guide/";
const link = (href, label = href) => `<a href="${href}">${label}</a>`;

/** Each case must show the same whether it is taken for HTML or for Markdown with HTML in it. */
function assertShown(cases) {
  for (const [given, expected] of cases) {
    const html = expected.startsWith("<p") ? expected : `<p>${expected}</p>`;
    assert.equal(shown(htmlToMarkdown(given, { base })), html);
    assert.equal(shown(mixedToMarkdown(given, base)), html);
  }
}

async function importedHtml(site, path, page = "guide") {
  await site.import(path);
  return (await site.page(page)).notes.map(({ html }) => bare(html));
}

describe("the samples", () => {
  test("a power stays a power, an empty link keeps its URL, and an address has no tags", async (t) => {
    assert.deepEqual(await importedHtml(await newSite(t), samplePath("more/sup.jsonl")), [
      `<p>It takes 2¹⁰ bytes, see ${link("https://example.org/a")}.</p><p>Room 4</p>`,
    ]);
  });

  test("a fence inside <pre> stays code", async (t) => {
    assert.deepEqual(await importedHtml(await newSite(t), samplePath("more/fence-in-pre.jsonl")), [
      "<pre><code>```\n- port: 80\n```\n</code></pre><p>Done.</p>",
    ]);
  });

  test("relative links start from their page", async (t) => {
    const [html] = await importedHtml(await newSite(t), samplePath("more/staticman-links"));
    assert.deepEqual(linksIn(html), [
      "https://docs.example.org/guide/#limits",
      "https://docs.example.org/setup/",
      "https://docs.example.org/faq/",
    ]);
  });
});

describe("formatting", () => {
  test("raised and lowered text stays apart from its base", () => {
    assertShown([
      ["10<sup>-3</sup> H<sub>2</sub>O", "10⁻³ H₂O"],
      ["2<sup>n</sup>, e<sup>x</sup>y, a<sub>i+1</sub>", "2^n, e^(x)y, a_(i+1)"],
      ["f(x)<sup>log base</sup> 2<sup>2<sup>n</sup></sup>", "f(x)^(log base) 2^(2^n)"],
      ["1<sup>st</sup> X<sup>®</sup> <sub>Sent by mail</sub>", "1st X® Sent by mail"],
      ["<pre>2<sup>10</sup></pre>", "<pre><code>2¹⁰\n</code></pre>"],
    ]);
  });

  test("what other elements say is kept, without tags or words that run together", () => {
    assertShown([
      ["<del>old</del><ins>new</ins>", "<s>old</s><em>new</em>"],
      ["a<b>.</b>b <del>c</del>", "a.b <s>c</s>"],
      ["<b>Note:</b>text", "<strong>Note</strong>:text"],
      ["<kbd>Ctrl</kbd><kbd>C</kbd>", "<code>Ctrl</code> <code>C</code>"],
      ['<q>a</q> <abbr title="Time to live">TTL</abbr>', "“a” TTL (Time to live)"],
      ["<dl><dt>a<dd>b</dl>", "<p><strong>a</strong></p><p>b</p>"],
      ["<details><summary>a</summary>b</details>", "<p><strong>a</strong></p><p>b</p>"],
      ["a<div>\n\n    <p>b</p>\n</div>", "<p>a</p><p>b</p>"],
      ["<header>a</header><aside>b</aside>c", "<p>a</p><p>b</p><p>c</p>"],
      ["<ruby>漢<rp>(</rp><rt>kan</rt><rp>)</rp></ruby>", "漢(kan)"],
      ["<button>a</button><select><option>b<option>c</select>", "a b c"],
      ['<label><input type="checkbox" checked>a</label> <time datetime="2020"></time>', "☑ a 2020"],
    ]);
  });

  test("a table keeps its caption, and each cell under its heading", () => {
    const html =
      "<caption>T</caption><col><tr><th colspan=2>a<th>b<tr><td rowspan=2>1<td>2<tr><td>3";
    assert.equal(
      htmlToMarkdown(`<table>${html}</table>`),
      "T\n\n| a |  | b |\n| --- | --- | --- |\n| 1 | 2 |\n|  | 3 |",
    );
  });

  test("a name in angle brackets stays text", () => {
    for (const typed of [
      "#include <map> or #include <span>",
      "List<Address>, List<Table> and Set<B>",
      "a <time> or <video> tag",
      "The XML has <Address>a</Address> in it.",
    ]) {
      assertShown([[typed, typed.replaceAll("<", "&lt;").replaceAll(">", "&gt;")]]);
    }
  });

  test("Markdown's signs inside HTML's code stay code", () => {
    assertShown([
      [
        "a<pre>~~~\nb\n\n    [c](/d)</pre>",
        "<p>a</p><pre><code>~~~\nb\n\n    [c](/d)\n</code></pre>",
      ],
      ["<code>`a</code> <code>b`</code>", "<code>`a</code> <code>b`</code>"],
      ["a ` b <code>c</code>", "a ` b <code>c</code>"],
    ]);
    const fenced = "```\n<pre>\n```\n\nand\n\n```\n</pre>\n```";
    assert.equal(mixedToMarkdown(fenced), fenced);
  });

  test("Markdown goes on inside <details> and within a line's tags", () => {
    const given = "<details><summary>a</summary>\n\n```\n<b>\n```\n</details>\nb<sup>[1](#n)</sup>";
    assert.equal(
      shown(mixedToMarkdown(given, base)),
      `<p><strong>a</strong></p><pre><code>&lt;b&gt;\n</code></pre><p>b${link(`${base}#n`, "¹")}</p>`,
    );
  });
});

describe("links", () => {
  test("a link without a label, and whatever is embedded, keep their URLs", () => {
    assertShown([
      ['a<a href="x"></a>b', `a ${link(`${base}x`)} b`],
      ['<a href="x"> </a>', link(`${base}x`)],
      ['<a href="x"><img src="data:,"></a>', link(`${base}x`)],
      ['<a href="x"><img src="y" alt="Y"></a>', link(`${base}x`, "Y")],
      ['<a href="tel:1">a</a> <a href="ftp://b/"></a>', "a (tel:1) ftp://b/"],
      ['<iframe src="x"><b>a</b></iframe>', `${link(`${base}x`)} <strong>a</strong>`],
      ['<audio controls src="x"></audio>', link(`${base}x`)],
      [
        '<video><source src="x"><source src="y"></video>',
        `${link(`${base}x`)} ${link(`${base}y`)}`,
      ],
    ]);
    assert.equal(shown(mixedToMarkdown(`[](${base})`)), `<p>${link(base)}</p>`);
  });

  test("every kind of Markdown link is resolved", () => {
    const given = "[a](a 'T') [![b](b.png)](<c d>) [e][1] ![f](//f.example/)\n\n> [1]: ../e/";
    assert.equal(
      mixedToMarkdown(given, base),
      `[a](${base}a 'T') [![b](${base}b.png)](${base}c%20d) [e][1] ![f](https://f.example/)\n\n> [1]: https://d.example/e/`,
    );
  });

  test("what only looks like a link is left alone", () => {
    for (const kept of [
      "`[a](/b)` and \\[a](/b)",
      "```\n[a](/b)\n```\n\n    [a](/b)",
      "Call handlers[i](event) or [&](x).",
      "$a = $f[0]($b/2);\n$c = 1;",
      "[Edit]: typo",
      "a[^1]\n\n[^1]: note",
    ]) {
      assert.equal(mixedToMarkdown(kept, base), kept);
    }
  });

  const ON_PATH_AND_KEY = jsonLines(
    { page: "/docs/guide/", date: "2020-01-01", text: "[a](../faq/)" },
    { page: "guide", date: "2020-01-02", html: '<b>b</b> <a href="#c">c</a>' },
    { page: "guide", date: "2020-01-03", text: "[d](/e)", markup: "markdown" },
  );

  test("on a page without a host, they start from the site", async (t) => {
    const site = await newSite(t, { site: "https://d.example/docs/" });
    writeFiles(site.folder, { in: ON_PATH_AND_KEY });
    assert.deepEqual((await importedHtml(site, "in")).sort(), [
      `<p>${link("https://d.example/docs/faq/", "a")}</p>`,
      `<p><strong>b</strong> ${link("https://d.example/docs/guide#c", "c")}</p>`,
      "<p>[d](/e)</p>",
    ]);
  });

  test("where no host is known at all, the target follows as text", async (t) => {
    const site = await newSite(t);
    writeFiles(site.folder, { in: ON_PATH_AND_KEY });
    assert.deepEqual(await importedHtml(site, "in", "docs/guide"), ["<p>a (../faq/)</p>"]);
  });
});
