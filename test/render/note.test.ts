import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { renderNote } from "../../src/render/note.ts";
import { forbiddenMarkup, textOf } from "../support/markup.ts";

const plain = (text) => renderNote(text, "plain");
const markdown = (text) => renderNote(text, "markdown");

test("plain text is not Markdown, and keeps its indentation", () => {
  const text = "\n  __FILE__ and *a* <b>\n\t# x &amp;";
  assert.equal(textOf(plain(text)), text);
  assert.doesNotMatch(plain(text), /<(em|strong|b)>/);
});

test("plain text links URLs, without the full stop after them", () => {
  assert.match(
    plain("See http://example.org/a?b=1&c=2."),
    /<a href="http:\/\/example.org\/a\?b=1&amp;c=2" rel="nofollow ugc noopener">[^<]+2<\/a>\./,
  );
});

test("a PHP block is highlighted, and a ?> in one of its strings does not end it", () => {
  const [, code, after] = plain('if\n<?php\necho "?>"; return;\n?>\nreturn').split(/<\/?code/);
  assert.match(code, /hljs-keyword">return/);
  assert.doesNotMatch(after, /hljs/);
});

test("highlighted code has no markup that gives no colour", () => {
  assert.match(
    markdown("```php\nfunction f($a = 1) { g(); }\n```"),
    /<code[^>]*><span class="hljs-keyword">function<\/span> <span class="hljs-title">f<\/span>\(\$a = <span class="hljs-number">1<\/span>\) \{ <span class="hljs-title">g<\/span>\(\); \}\n<\/code>/,
  );
});

test("Markdown highlights fenced code, and only escapes an unknown language", () => {
  assert.match(markdown("```js\nconst a = 1\n```"), /hljs-keyword">const/);
  assert.match(markdown("```nosuch\n<a>\n```"), /<code>&lt;a&gt;/);
});

test("Markdown leaves raw HTML, quotes, dashes and file names as typed", () => {
  const text = `<img src=x> "a" it's -- (c) ld.so setup.py www.example.org`;
  assert.equal(textOf(markdown(text)), text);
  assert.doesNotMatch(markdown(text), /<(a|img) /);
});

test("a remote image becomes a link to it", () => {
  assert.equal(
    markdown("![chart](https://example.org/c.png)"),
    '<p dir="auto"><a href="https://example.org/c.png" rel="nofollow ugc noopener">chart</a></p>',
  );
});

test("only http, https and mailto make links", () => {
  assert.match(markdown("[a](mailto:a@example.org)"), /<a href="mailto:/);
  for (const url of ["javascript:alert(1)", "data:text/html,x", "ftp://a.example", "//a.example"]) {
    assert.doesNotMatch(markdown(`[a](${url}) <${url}> ${url}`) + plain(url), /<a /);
  }
});

test("Markdown that is too intricate is shown whole, as it was typed", () => {
  const intricate = {
    deep: `${"> ".repeat(120)}still here`,
    table: `${"|a".repeat(300)}\n${"|-".repeat(300)}\n${"a\n".repeat(200)}`,
    links: `[a]: https://example.org/${"x".repeat(5000)}\n\n${"[a] ".repeat(100)}`,
    lines: `> a\n${"b\n".repeat(4000)}`,
  };
  for (const text of Object.values(intricate)) assert.equal(markdown(text), plain(text));
});

test("a large table and a list nine deep are still Markdown", () => {
  const row = `${"|a".repeat(8)}\n`;
  assert.match(markdown(`${row}${"|-".repeat(8)}\n${row.repeat(200)}`), /<table/);
  assert.equal(markdown(`${"- ".repeat(9)}a`).match(/<ul>/g).length, 9);
});

test("code past a note's budget, or with an endless word, is shown without colour", () => {
  const code = "return 1;\n".repeat(500);
  const fence = (text) => `\`\`\`php\n${text}\`\`\`\n`;
  const [first, second] = markdown(fence(code).repeat(2)).split("</pre>");
  assert.match(first, /hljs-keyword/);
  assert.ok(second.endsWith(`<code>${code}</code>`));
  assert.doesNotMatch(markdown(fence(`return ${"a".repeat(200)};\n`)), /hljs/);
});

const PIECES = [
  ...["<script>", "</pre>", "<!--", '" onload="', "&lt;", "<?php ", "?>", "/*", "'", '"', "\\"],
  ...["```", "```html\n", "`", "[a](", "![a](", ")", "javascript:", "http://a.example/", "*", "#"],
  ...["\n", "\n\n", " ", "    ", "|a|b|\n|:-|-:|\n", "> ", "1. ", "{{x}}"],
];
const texts = fc
  .array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ maxLength: 4 })), { size: "medium" })
  .map((parts) => parts.join(""));

test("no text gives markup outside the allowed set, and plain text reads as typed", () => {
  fc.assert(
    fc.property(texts, (text) => {
      assert.deepEqual(forbiddenMarkup(markdown(text)), []);
      assert.deepEqual(forbiddenMarkup(plain(text)), []);
      assert.equal(textOf(plain(text)), text);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
