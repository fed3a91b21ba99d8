import assert from "node:assert/strict";
import { test } from "node:test";
import { newSite, refuses } from "../support/master.ts";

test("a blanked note is reverted and locked, and keeps its replies and votes", async (t) => {
  const site = await newSite(t);
  const ada = await site.account("ada");
  const id = await site.post("a", "Use a fresh key", {}, ada);
  await site.post("a", "Thanks", { replyTo: id });
  await site.vote(id, "up");
  await site.do("note edit", { id, text: "Use a key" }, ada);
  await site.do("note revert", { id, version: 1, lock: true });

  const [note, reply] = (await site.page("a")).notes;
  assert.deepEqual(
    [note.text, note.version, note.editedBy, note.up, reply.replyTo],
    ["Use a fresh key", 3, "admin", 1, id],
  );
  assert.match(
    (await site.master.publisher()).renderer().article(note, 0),
    /edited 2 times, last by @admin/,
  );
  const { versions } = await site.do("note history", { id });
  assert.deepEqual(
    versions.map(({ editor }) => editor),
    ["ada", "ada", "admin"],
  );
  assert.deepEqual(
    versions[1].changes.filter(({ removed }) => removed).map(({ text }) => text.trim()),
    ["fresh"],
  );

  await refuses(site.do("note edit", { id, text: "." }, ada), "note_locked");
  await refuses(site.change("delete", id, ada), "note_locked");
  await refuses(site.do("note revert", { id, version: 9 }), "not_found", /1 to 3/);
  await site.change("unlock", id);
  await site.change("delete", id, ada);
});

test("of two simultaneous edits, one is told of the conflict", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a");
  const outcomes = await Promise.allSettled(
    ["One", "Two"].map((text) => site.do("note edit", { id, text, baseVersion: 1 })),
  );
  assert.deepEqual(
    outcomes.map(({ value, reason }) => value?.version ?? reason.code),
    [2, "edit_conflict"],
  );
});

test("a moderator is bound by another's lock on their note, and cannot approve an unread edit", async (t) => {
  const site = await newSite(t);
  const max = await site.account("max", "moderator");
  const id = await site.post("a", "Harmless", {}, max);
  await site.change("hold", id);
  const seen = site.revision();
  await site.do("note edit", { id, text: "Buy pills" }, max);
  await refuses(
    site.do("note bulk", { verb: "approve", ids: [id], seen }),
    "conflict",
    /edited since/,
  );

  const { action } = await site.do("note lock", { id });
  for (const name of [
    "note edit",
    "note delete",
    "note reject",
    "note unlock",
    "note revert",
    "undo",
  ]) {
    await refuses(
      site.do(name, { id, action, text: ".", version: 1, yes: true }, max),
      "note_locked",
    );
  }
});
