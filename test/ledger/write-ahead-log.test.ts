import assert from "node:assert/strict";
import { statSync, truncateSync } from "node:fs";
import { test } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { newSite } from "../support/master.ts";

test("the log gives back the space that it took, though one snapshot follows another", async (t) => {
  const site = await newSite(t);
  const { ledger } = site.master;
  const megabytes = () => statSync(`${site.db.path}-wal`).size / 2 ** 20;
  await ledger.withSnapshot(async () => {
    site.db.exec("CREATE TABLE ballast AS SELECT zeroblob(80 << 20)");
  });
  assert.ok(megabytes() > 80);
  await ledger.withSnapshot(() => site.post("a", "One"));
  assert.ok(megabytes() <= 64);
});

test("while the log is overgrown, a write waits for a moment and then goes through", async (t) => {
  const site = await newSite(t);
  await site.post("a", "One");
  // The file gets a hole at its end, which takes no space.
  truncateSync(`${site.db.path}-wal`, 2 ** 30 + 1);
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const posting = site.post("a", "Two");
  for (let turn = 0; turn < 10; turn += 1) await nextTurn();
  assert.equal(site.db.value("SELECT count(*) FROM notes"), 1);
  t.mock.timers.tick(100);
  await posting;
  assert.equal(site.db.value("SELECT count(*) FROM notes"), 2);
});
