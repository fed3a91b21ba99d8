import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import fc from "fast-check";
import { pageKey } from "../../src/bundle/page-key.ts";
import { pagePaths } from "../../src/bundle/paths.ts";

for (const [key, ...values] of [
  ["guide", "/guide/", "/guide/index.html", "/guide?fbclid=x", "https://a.example//guide.htm#top"],
  ["index", "/", "/index.html", "https://a.example", "https://a.example?x=1"],
  ["文档/安装", "/文档/安装/", "/%E6%96%87%E6%A1%A3/%e5%ae%89%e8%a3%85.html"],
  ["café", "/cafe%CC%81", " cafe\u0301 "],
  ["a.html", "/a.html.php", "a.html"],
  ["myindex", "/myindex.html"],
  ["Guide/100%", "/Guide/100%"],
  ["std::map", "std::map"],
]) {
  test(`${values.join(", ")} is the page ${key}`, () => {
    for (const value of values) assert.equal(pageKey(value), key);
  });
}

test("rewrite rules apply in turn to URLs, and never to keys", () => {
  const rewrites = [
    { from: "^/v\\d+/", to: "/" },
    { from: "^/(de|fr)/(.*)", to: "/$2" },
  ];
  assert.equal(pageKey("/v2/de/x.html", rewrites), "x");
  assert.equal(pageKey("v2/x", rewrites), "v2/x");
});

test("a key is 1 to 512 bytes without control characters", () => {
  assert.equal(pageKey("é".repeat(256)).length, 256);
  for (const value of ["", " ", "é".repeat(257), "a\nb", "/a%00b", "\ud800"]) {
    assert.throws(() => pageKey(value), { code: "invalid_page" });
  }
});

test("any input gives a refusal, or a key that is its own key", () => {
  const pieces = fc.constantFrom("/", "//", "%", "%2F", "%20", ".html", "index", "?", "a:", " ");
  const values = fc.array(fc.oneof(pieces, fc.string({ unit: "binary", maxLength: 2 })));
  fc.assert(
    fc.property(values, (parts) => {
      try {
        const key = pageKey(parts.join(""));
        assert.equal(pageKey(key), key);
      } catch (error) {
        assert.equal(error.code, "invalid_page");
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test("a page's files are named by the SHA-256 of its key", () => {
  const id = createHash("sha256").update("安装").digest("hex").slice(0, 32);
  assert.equal(pagePaths("安装").fragment, `pages/${id.slice(0, 2)}/${id}.inc.html`);
});
