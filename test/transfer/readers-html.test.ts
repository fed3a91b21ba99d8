import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { renderMarkdown } from "../../src/render/markdown.ts";
import { escapeHtml } from "../../src/render/markdown-engine.ts";
import { htmlToMarkdown } from "../../src/transfer/import/readers/html/convert.ts";
import { mixedToMarkdown } from "../../src/transfer/import/readers/html/mixed.ts";
import { textOf } from "../support/markup.ts";
import { shown } from "./shown.ts";

test("HTML that a note can show comes out as it went in", () => {
  for (const html of [
    "<p>#include &lt;map&gt;<br>b * c * d, __main__ and a_b_c</p>",
    "<p>1. no list<br>- nor this<br># nor a heading<br>===</p>",
    "<p><strong>a</strong><em>b</em> <s>c</s> <code>`d` &amp;amp; *e*</code></p>",
    '<p>See!<a href="http://a.example/x_(y)">[this] <em>one</em></a></p>',
    "<pre><code>a\n\n\n\t```\n  b\n</code></pre>",
    "<blockquote><p>a</p><blockquote><p>b</p></blockquote></blockquote><hr>",
    '<ol start="9"><li>a</li><li>b</li></ol><ul><li><p>c</p><pre><code>d\n</code></pre></li></ul>',
    "<table><thead><tr><th>a|b</th></tr></thead><tbody><tr><td><code>|</code></td></tr></tbody></table>",
  ]) {
    assert.equal(shown(htmlToMarkdown(html)), html);
  }
});

test("the habits of comment systems and their users are understood", () => {
  const redirect =
    "https://disq.us/url?url=http%3A%2F%2Fa.example%2F%3Aabcdefghij0123456789&cuid=1";
  for (const [html, markdown] of [
    ["#include <map>\nif (a<b and c>d) <?php", "#include <map>\nif (a<b and c>d) \\<?php"],
    ["<p>a\nb<br>\nc<br><br>d</p>", "a b\nc\n\nd"],
    ["<code>if (a) {<br>&nbsp; b<T>();<br>}</code>", "```\nif (a) {\n  b<T>();\n}\n```"],
    ['<pre class="brush: php"><span>$a</span></pre>', "```php\n$a\n```"],
    [
      '<code><a href="http://a.example/long">http://a.example/l...</a></code>',
      "`http://a.example/long`",
    ],
    [
      '<img src="/a.png" alt="A"> <img class="wp-smiley" src="/s" alt=":)">',
      "[A](http://b.example/a.png) :)",
    ],
    [`<a href="${redirect}">a</a> <a href="javascript:x">b</a>`, "[a](http://a.example/) b"],
    ["http://a.example/_a_ <b>注意：</b>这", "<http://a.example/_a_> **注意**：这"],
  ]) {
    assert.equal(htmlToMarkdown(html, { base: "http://b.example/page" }), markdown);
  }
});

test("HTML within Markdown is converted, and the Markdown around it is left alone", () => {
  const kept = "Use <table>, `<b>x</b>` or\n\n```\n<p>y</p>\n```\n\n    <i>z</i>\n\n**Done**";
  assert.equal(mixedToMarkdown(kept), kept);
  assert.equal(
    mixedToMarkdown('*a* <a href="http://a.example">b</a><br>\nc'),
    "*a* [b](http://a.example)\nc",
  );
});

test("any text in any formatting reads the same", () => {
  const pieces = [..."ab1 \n*_`~[]()<>&#;!\\|-+=:.@é读", "http://a.example/", "amp;", "x@y.z"];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((all) => all.join(""));
  const tag = fc.constantFrom(..."b i s code pre p br blockquote ul ol li h2 a span".split(" "));
  const { html } = fc.letrec((tie) => ({
    html: fc.array(tie("node"), { maxLength: 4 }).map((nodes) => nodes.join("")),
    node: fc.oneof({ maxDepth: 4 }, text.map(escapeHtml), tie("element")),
    element: fc.tuple(tag, tie("html")).map(([name, inner]) => {
      // A link without a label would show its URL.
      const label = name === "a" ? "a" : "";
      return `<${name} href="http://a.example/">${label}${inner}</${name}>`;
    }),
  }));
  const letters = (markup) => textOf(markup).replace(/\s/g, "");
  fc.assert(
    fc.property(html, (given) => {
      assert.equal(letters(renderMarkdown(htmlToMarkdown(given))), letters(given));
    }),
    { seed: 1, numRuns: 5000 },
  );
});

test("a long text of any one thing is converted in good time", { timeout: 60_000 }, () => {
  const units = ["<b>", "<blockquote>x", "<ul><li>x", '<a b="', "<a b=c ", "<!--", "`", "` ``"];
  units.push("[a](", "[a]: ", "<code>", "\n~~~", "<sup>a", "<div>\n\n");
  for (const unit of [...units, " ", "<", "&", "\n", "*", "<i>.</i>", "http://a.b/", "<br>", "a"]) {
    const text = `<b>x</b>${unit.repeat(100_000 / unit.length)}y`;
    const started = performance.now();
    assert.match(htmlToMarkdown(text) + mixedToMarkdown(text), /x.*y/s);
    assert.ok(performance.now() - started < 5000, unit);
  }
});
