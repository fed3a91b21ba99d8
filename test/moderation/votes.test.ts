import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { importNotes } from "../../src/transfer/import/import.ts";
import { ADMIN, newSite, writeFiles } from "../support/master.ts";

/** Note 1 is imported with 5 up and 2 down. A reader votes both notes down, and the admin 1 up. */
async function votedSite(t) {
  const site = await newSite(t);
  writeFiles(site.folder, { notes: "1|a|0|1|n|eA==|5|2\n2|a|0|1|n|eQ==|0|0" });
  await importNotes({
    path: join(site.folder, "notes"),
    run: (command, options) => site.master.run(ADMIN, command, options),
    onSkipped: assert.fail,
  });
  for (const id of [1, 2]) await site.vote(id, "down");
  await site.vote(1, "up", ADMIN);
  const tally = (id) => ({ up: site.note(id).up, down: site.note(id).down });
  return { site, tally };
}

test("the top voters are listed with their votes", async (t) => {
  const { site } = await votedSite(t);
  assert.deepEqual((await site.do("votes top")).voters[0], {
    voter: "192.0.2.1",
    up: 0,
    down: 2,
    notes: 2,
  });
});

test("a voter's voided votes do not count, and cannot be cast again", async (t) => {
  const { site, tally } = await votedSite(t);
  await site.do("votes void", { voter: "192.0.2.1" });
  await site.vote(2, "up");
  assert.deepEqual(tally(1), { up: 6, down: 2 });
  assert.deepEqual(tally(2), { up: 0, down: 0 });
});

test("voiding a note's votes takes the imported ones too", async (t) => {
  const { site, tally } = await votedSite(t);
  await site.do("votes void", { voter: "192.0.2.1" });
  await site.vote(2, "up");
  const { votes } = await site.do("votes void", { note: 1 });
  assert.equal(votes, 8);
  assert.deepEqual(tally(1), { up: 0, down: 0 });
  assert.deepEqual(tally(2), { up: 0, down: 0 });
});

test("an undo brings back a note's votes, but not those that were voided before", async (t) => {
  const { site, tally } = await votedSite(t);
  await site.do("votes void", { voter: "192.0.2.1" });
  await site.vote(2, "up");
  const { action } = await site.do("votes void", { note: 1 });
  await site.do("undo", { action, yes: true });
  const { imported, votes: listed } = await site.do("votes list", { id: 1 });
  assert.deepEqual(tally(1), { up: 6, down: 2 });
  assert.deepEqual(imported, { up: 5, down: 2 });
  assert.deepEqual(
    listed.map(({ voter, voided }) => ({ voter, voided })),
    [
      { voter: "@admin", voided: false },
      { voter: "192.0.2.1", voided: true },
    ],
  );
});
