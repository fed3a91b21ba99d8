import assert from "node:assert/strict";
import { test } from "node:test";
import { patternsOverlap } from "../../src/bundle/page-pattern.ts";

for (const [first, second, overlap] of [
  ["guide/a", "guide/*", true],
  ["guide/*", "*/install", true],
  ["guide/*", "guide/api/*", true],
  ["guide/a", "guide/b", false],
  ["guide/*", "api/*", false],
  ["*.en", "*.de", false],
]) {
  test(`${overlap ? "some" : "no"} key matches both ${first} and ${second}`, () => {
    assert.equal(patternsOverlap(first, second), overlap);
    assert.equal(patternsOverlap(second, first), overlap);
  });
}
