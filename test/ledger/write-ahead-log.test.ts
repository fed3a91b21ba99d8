import assert from "node:assert/strict";
import { statSync, truncateSync } from "node:fs";
import { test } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Database } from "../../src/ledger/database.ts";
import { checkpointForOthers, withoutCheckpoints } from "../../src/ledger/write-ahead-log.ts";
import { cleanUp, newSite } from "../support/master.ts";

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

test("one connection makes the checkpoints that another goes without", async (t) => {
  const site = await newSite(t);
  const other = new Database(site.db.path);
  cleanUp(t, () => other.close());
  const pagesInLog = () => site.db.get("PRAGMA wal_checkpoint(NOOP)").log;
  await withoutCheckpoints(site.db, async () => {
    site.db.exec("CREATE TABLE ballast AS SELECT zeroblob(70 << 20)");
    await site.post("a", "One");
    assert.ok(pagesInLog() > 16_000);
    checkpointForOthers(other);
    await site.post("a", "Two");
    assert.ok(pagesInLog() < 100);
  });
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
