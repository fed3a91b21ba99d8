import assert from "node:assert/strict";
import { test } from "node:test";
import { verifyLedger } from "../../src/ledger/verify.ts";
import { publishedPage } from "../support/bundle.ts";
import { ADMIN, newSite, refuses } from "../support/master.ts";

const UNGUARD = "DROP TRIGGER events_refuse_update; DROP TRIGGER events_refuse_delete;";

async function siteAfter(t, sql) {
  const site = await newSite(t);
  await site.vote(await site.post("a", "first"), "up");
  await site.post("b", "second");
  await site.publish();
  site.db.exec(sql);
  return site;
}

for (const [harm, sql, problem] of [
  ["a wrong count", "UPDATE notes SET up = 9", /table notes differs/],
  ["a missing row", "DELETE FROM votes", /table votes differs/],
  ["an extra row", "INSERT INTO page_changes VALUES (1, 'z')", /page_changes differs/],
  ["a dropped table", "DROP TABLE votes", /table votes is missing/],
  ["a dropped guard", UNGUARD, /trigger events_refuse_update is missing/],
]) {
  test(`verify finds ${harm}, and rebuild repairs it`, async (t) => {
    const { master, bundle } = await siteAfter(t, sql);
    const verdict = await verifyLedger(master.ledger);
    assert.match(verdict.problems.join(), problem);
    assert.ok(verdict.repairable);
    await master.rebuild(ADMIN, { preview: true });
    assert.equal((await verifyLedger(master.ledger)).ok, false);
    await master.rebuild(ADMIN);
    assert.deepEqual((await verifyLedger(master.ledger)).problems, []);
    assert.equal(publishedPage(bundle, "a").notes[0].up, 1);
  });
}

for (const [harm, sql, problem] of [
  ["a changed event", `${UNGUARD} UPDATE events SET at = 1 WHERE seq = 3`, /breaks at event 3/],
  ["a deleted event", `${UNGUARD} DELETE FROM events WHERE seq = 3`, /breaks at event 4/],
  ["a cut-off end", `${UNGUARD} DELETE FROM events WHERE seq >= 5`, /once reached 5/],
  ["a changed text", "UPDATE contents SET value = 'x' WHERE seq = 2", /text of event 2 has been/],
  ["a lost text", "DELETE FROM contents WHERE seq = 2", /text of event 2 is missing/],
]) {
  test(`verify finds ${harm}, and rebuild refuses to build on it`, async (t) => {
    const { master } = await siteAfter(t, sql);
    const verdict = await verifyLedger(master.ledger);
    assert.match(verdict.problems.join(), problem);
    assert.equal(verdict.repairable, false);
    await refuses(master.rebuild(ADMIN), "damaged");
  });
}

test("a note is rendered once, until a rebuild renders it again", async (t) => {
  const site = await siteAfter(t, "UPDATE note_html SET html = 'from the cache'");
  await site.publish({ full: true });
  assert.equal(publishedPage(site.bundle, "a").notes[0].html, "from the cache");
  await site.master.rebuild(ADMIN);
  assert.match(publishedPage(site.bundle, "a").notes[0].html, /first/);
});
