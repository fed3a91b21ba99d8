import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { importNotes } from "../../src/transfer/import/import.ts";
import { ADMIN, newSite, writeFiles } from "../support/master.ts";

test("votes are voided by voter or by note, cannot be cast again, and come back on undo", async (t) => {
  const site = await newSite(t);
  writeFiles(site.folder, { notes: "1|a|0|1|n|eA==|5|2\n2|a|0|1|n|eQ==|0|0" });
  await importNotes({
    path: join(site.folder, "notes"),
    run: (command, options) => site.master.run(ADMIN, command, options),
    onSkipped: assert.fail,
  });
  for (const id of [1, 2]) await site.vote(id, "down");
  await site.vote(1, "up", ADMIN);
  const tallies = () => [1, 2].map((id) => `${site.note(id).up}/${site.note(id).down}`);

  assert.deepEqual((await site.do("votes top")).voters[0], {
    voter: "192.0.2.1",
    up: 0,
    down: 2,
    notes: 2,
  });
  await site.do("votes void", { voter: "192.0.2.1" });
  await site.vote(2, "up");
  assert.deepEqual(tallies(), ["6/2", "0/0"]);

  const { action, votes } = await site.do("votes void", { note: 1 });
  assert.deepEqual([votes, tallies()], [8, ["0/0", "0/0"]]);
  await site.do("undo", { action, yes: true });
  const { imported, votes: listed } = await site.do("votes list", { id: 1 });
  assert.deepEqual([tallies()[0], imported], ["6/2", { up: 5, down: 2 }]);
  assert.deepEqual(
    listed.map(({ voter, voided }) => [voter, voided]),
    [
      ["@admin", false],
      ["192.0.2.1", true],
    ],
  );
});
