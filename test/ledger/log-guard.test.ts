import assert from "node:assert/strict";
import { test } from "node:test";
import { Database } from "../../src/ledger/database.ts";
import { guardLogForLitestream } from "../../src/ledger/log-guard.ts";
import { logOffsetOf, logSaltOf } from "../../src/ledger/stored-bytes.ts";
import { cleanUp, eventually, newSite, writeFiles } from "../support/master.ts";

// test/tools/litestream.ts has the real Litestream.
test("the log starts afresh only once Litestream has read all of it", async (t) => {
  const site = await newSite(t);
  await site.post("a", "Starts the log");
  const litestream = new Database(site.db.path);
  cleanUp(t, () => litestream.close());
  const salt = await logSaltOf(site.db);
  function readLog() {
    const header = Buffer.alloc(100);
    header.writeBigUInt64BE(BigInt(logOffsetOf(site.db, site.db.checkpoint("NOOP").frames)), 48);
    header.write(salt, 64, "hex");
    writeFiles(site.dir, { ".ledger.db-litestream/ltx/0/1-1.ltx": header });
  }
  const checkpoint = () =>
    eventually(() => {
      const { frames, copied } = litestream.checkpoint("PASSIVE");
      assert.equal(copied, frames);
    });

  readLog();
  const stopping = new AbortController();
  const guarding = guardLogForLitestream(site.db, stopping.signal);
  cleanUp(t, () => {
    stopping.abort();
    return guarding;
  });

  await site.post("a", "Between Litestream's reading and its checkpoint");
  await checkpoint();
  await site.post("a", "This would overwrite it");
  assert.equal(await logSaltOf(site.db), salt);

  readLog();
  await checkpoint();
  await eventually(() => assert.ok(litestream.tryCheckpoint("RESTART", 0)));
  await site.post("a", "Now it may");
  assert.notEqual(await logSaltOf(site.db), salt);
});
