import assert from "node:assert/strict";
import { test } from "node:test";
import { newSite, refuses } from "../support/master.ts";

/** Ada's note has a reply and a vote. She cuts a word out, and the admin reverts and locks it. */
async function revertedNote(t) {
  const site = await newSite(t);
  const ada = await site.account("ada");
  const id = await site.post("a", "Use a fresh key", {}, ada);
  await site.post("a", "Thanks", { replyTo: id });
  await site.vote(id, "up");
  await site.do("note edit", { id, text: "Use a key" }, ada);
  await site.do("note revert", { id, version: 1, lock: true });
  return { site, ada, id };
}

test("a revert is a new version, which keeps the note's replies and votes", async (t) => {
  const { site, id } = await revertedNote(t);
  const [note, reply] = (await site.page("a")).notes;
  assert.equal(note.text, "Use a fresh key");
  assert.equal(note.version, 3);
  assert.equal(note.editedBy, "admin");
  assert.equal(note.up, 1);
  assert.equal(reply.replyTo, id);
});

test("a reverted note says who edited it last", async (t) => {
  const { site } = await revertedNote(t);
  const [note] = (await site.page("a")).notes;
  assert.match(
    (await site.master.publisher()).renderer().article(note, 0),
    /edited 2 times, last by @admin/,
  );
});

test("a note's history gives each version's editor and changes", async (t) => {
  const { site, id } = await revertedNote(t);
  const { versions } = await site.do("note history", { id });
  assert.deepEqual(
    versions.map(({ editor }) => editor),
    ["ada", "ada", "admin"],
  );
  assert.deepEqual(
    versions[1].changes.filter(({ removed }) => removed).map(({ text }) => text.trim()),
    ["fresh"],
  );
});

test("an author can neither edit nor delete their note while it is locked", async (t) => {
  const { site, ada, id } = await revertedNote(t);
  await refuses(site.do("note edit", { id, text: "." }, ada), "note_locked");
  await refuses(site.change("delete", id, ada), "note_locked");
  await site.change("unlock", id);
  await site.change("delete", id, ada);
});

test("a revert to a version that does not exist names those that do", async (t) => {
  const { site, id } = await revertedNote(t);
  await refuses(site.do("note revert", { id, version: 9 }), "not_found", /1 to 3/);
});

test("of two simultaneous edits, one is told of the conflict", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a");
  const [first, second] = await Promise.allSettled(
    ["One", "Two"].map((text) => site.do("note edit", { id, text, baseVersion: 1 })),
  );
  assert.equal(first.value?.version, 2);
  assert.equal(second.reason?.code, "edit_conflict");
});

async function editedWhileHeld(t) {
  const site = await newSite(t);
  const max = await site.account("max", "moderator");
  const id = await site.post("a", "Harmless", {}, max);
  await site.change("hold", id);
  const seen = site.revision();
  await site.do("note edit", { id, text: "Buy pills" }, max);
  return { site, max, id, seen };
}

test("a moderator cannot approve an edit that they have not read", async (t) => {
  const { site, id, seen } = await editedWhileHeld(t);
  await refuses(
    site.do("note bulk", { verb: "approve", ids: [id], seen }),
    "conflict",
    /edited since/,
  );
});

test("a moderator is bound by another's lock on their note", async (t) => {
  const { site, max, id } = await editedWhileHeld(t);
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
