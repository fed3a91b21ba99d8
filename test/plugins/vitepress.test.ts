import assert from "node:assert/strict";
import { test } from "node:test";
import { wrapContent } from "../../src/plugins/vitepress/wrap-content.ts";

const vite = { error: assert.fail, resolve: async (id) => ({ id }) };

test("a build in which VitePress's Content was never found stops, and says why", async () => {
  const plugin = wrapContent();
  plugin.configResolved({ command: "build" });
  assert.throws(() => plugin.buildEnd.call(vite), /too new for mirrornotes/);
  await plugin.resolveId.call(vite, "./components/Content", "/vitepress/dist/client/app/index.js");
  assert.doesNotThrow(() => plugin.buildEnd.call(vite));
});
