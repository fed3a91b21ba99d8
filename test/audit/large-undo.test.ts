import assert from "node:assert/strict";
import { test } from "node:test";
import { verifyLedger } from "../../src/ledger/verify.ts";
import { ADMIN, newSite, refuses, writeFiles } from "../support/master.ts";

const NOTES = 520;
const IDS = Array.from({ length: NOTES }, (_, index) => index + 1);
const WEBHOOKS = [
  { url: "http://127.0.0.1:9/json", secret: "a secret of the test's own" },
  { url: "http://127.0.0.1:9/chat", format: "slack" },
];

async function importedSite(t, settings = {}) {
  const site = await newSite(t, settings);
  const rows = IDS.map((id) => `page-${id % 7},Note ${id},2020-01-01`);
  writeFiles(site.folder, { "notes.csv": `page,text,date\n${rows.join("\n")}\n` });
  const { action } = await site.import("notes.csv");
  return {
    ...site,
    action,
    undo: (action, caller = ADMIN, options = {}) =>
      site.do("undo", { action, yes: true }, caller, options),
    visible: () => site.db.value("SELECT count(*) FROM notes WHERE status = 'visible'"),
    queued: () => site.db.value("SELECT count(*) FROM outbox"),
  };
}

/** The options that call `work` once, after the first batch that is done for real. */
function afterFirstBatch(work) {
  let isFirst = true;
  return {
    progress(step) {
      if (step !== "Undoing events" || !isFirst) return;
      isFirst = false;
      work();
    },
  };
}

test("the undo of an import is one action in several commits, and so is its undo", async (t) => {
  const site = await importedSite(t, { webhooks: WEBHOOKS });
  const bystander = await site.post("other");
  await site.do("note erase", { id: 300, yes: true });
  const [revision, queued] = [site.revision(), site.queued()];

  const { preview, ...previewed } = await site.do("undo", { action: site.action });
  assert.equal(preview, true);
  assert.equal(site.revision(), revision);

  let visibleAtVote = Promise.resolve(0);
  const vote = () => {
    visibleAtVote = site.vote(bystander, "up").then(site.visible);
  };
  const { action, ...undone } = await site.undo(site.action, ADMIN, afterFirstBatch(vote));
  assert.deepEqual(undone, previewed);
  assert.deepEqual(undone.notes, IDS.toSpliced(299, 1));
  assert.deepEqual(
    undone.left.map(({ note }) => note),
    [300],
  );
  assert.ok((await visibleAtVote) > site.visible());
  assert.equal(site.visible(), 1);
  const [entry, earlier] = (await site.do("log")).entries;
  assert.deepEqual([entry.action, earlier.kind], [action, "note.erased"]);

  const redone = await site.undo(action);
  const theRecordOfTheUndo = 1;
  assert.equal(redone.events, undone.events + theRecordOfTheUndo);
  assert.equal(site.visible(), NOTES);
  await site.undo(site.action);
  assert.equal(site.visible(), 1);
  assert.equal(site.queued(), queued);
  assert.deepEqual((await verifyLedger(site.master.ledger)).problems, []);
});

test("an undo that was cut short says so in the log, and is finished by running it again", async (t) => {
  const site = await importedSite(t);
  const stop = afterFirstBatch(() => assert.fail("killed"));
  await assert.rejects(site.undo(site.action, ADMIN, stop), /killed/);
  const remaining = site.visible();
  const [cutShort, imported] = (await site.do("log")).entries;
  assert.match(cutShort.sentence, /undid part of action \d+\. It was: @admin imported notes/);
  assert.equal(imported.undoneBy, null);

  const { notes, action } = await site.undo(site.action);
  assert.deepEqual([notes.length, site.visible()], [remaining, 0]);
  const [finished, , undone] = (await site.do("log")).entries;
  assert.match(finished.sentence, /undid action \d+\./);
  assert.equal(undone.undoneBy, action);
  await refuses(site.undo(site.action), "conflict", /undone already/);
});

test("a refusal that only the last batch would meet changes nothing", async (t) => {
  const site = await importedSite(t, { webhooks: WEBHOOKS });
  const moderator = await site.account("mod", "moderator");
  const own = await site.post("own", "Mine", {}, moderator);
  const { action } = await site.do("note bulk", { verb: "delete", ids: [own, ...IDS], yes: true });
  await site.change("lock", own);
  const revision = site.revision();
  await refuses(site.undo(action, moderator), "note_locked");
  assert.equal(site.revision(), revision);

  await t.test("and a chat hears once of the undo that passes", async () => {
    const postsTo = () => site.db.column("SELECT count(*) FROM outbox GROUP BY mailbox ORDER BY 1");
    site.db.run("DELETE FROM outbox");
    await site.undo(action);
    const batches = 3;
    assert.deepEqual(postsTo(), [1, batches]);
  });
});

test("no batch shows a note that a later one would hide", async (t) => {
  const site = await importedSite(t);
  await site.do("group add", { name: "staff", pages: ["staff/*"], private: true });
  await site.do("note bulk", { verb: "move", ids: IDS, to: "staff/a", yes: true });
  const reply = await site.post("staff/a", "A private reply", { replyTo: 1 });
  const { action } = await site.do("note bulk", { verb: "move", ids: IDS, to: "open", yes: true });
  assert.equal(site.note(reply).status, "pending");

  const seen = new Set();
  site.master.ledger.revisions.listen(() => {
    const { page, status } = site.note(reply);
    seen.add(`${status} on ${page}`);
  });
  const undone = await site.undo(action);
  await site.undo(undone.action);
  assert.deepEqual([...seen], ["pending on open", "visible on staff/a"]);
  assert.equal(site.note(reply).status, "pending");
});
