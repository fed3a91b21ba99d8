import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { pageId } from "../../src/bundle/page-id.ts";
import { pageId as scriptsPageId } from "../../src/client/page-id.ts";

test("the script's own SHA-256 gives the ids that the master gives", () => {
  for (let length = 0; length <= 512; length += 1)
    assert.equal(scriptsPageId("k".repeat(length)), pageId("k".repeat(length)));
  fc.assert(
    fc.property(fc.string({ unit: "grapheme", maxLength: 200 }), (key) => {
      assert.equal(scriptsPageId(key), pageId(key));
    }),
  );
});
