import assert from "node:assert/strict";
import { test } from "node:test";
import { newSite, refuses } from "../support/master.ts";

const id = 1;

async function siteWithModeratorsNote(t) {
  const site = await newSite(t);
  const author = await site.account("mod", "moderator");
  await site.post("a", "First", {}, author);
  await site.do("note edit", { id, text: "Second" }, author);
  return { site, author };
}

for (const [name, values] of [
  ["note revert", { id, version: 1, lock: true }],
  ["note lock", { id }],
]) {
  test(`an owner's ${name} binds an author who had locked their own note`, async (t) => {
    const { site, author } = await siteWithModeratorsNote(t);
    await site.do("note lock", { id }, author);
    await site.do(name, values);
    await refuses(site.do("note edit", { id, text: "Mine" }, author), "note_locked");
  });
}

for (const [name, values] of [
  ["note hold", { id }],
  ["note move", { id, to: "b" }],
  ["note unlock", { id }],
  ["note bulk", { verb: "delete", ids: [id] }],
  ["page move", { from: "a", to: "b", yes: true }],
]) {
  test(`under someone else's lock, a moderator cannot use ${name} on their own note`, async (t) => {
    const { site, author } = await siteWithModeratorsNote(t);
    await site.do("note lock", { id });
    await refuses(site.do(name, values, author), "note_locked");
  });
}

test("an author's own lock does not bind them", async (t) => {
  const { site, author } = await siteWithModeratorsNote(t);
  await site.do("note lock", { id }, author);
  assert.equal((await site.do("note edit", { id, text: "Third" }, author)).version, 3);
});

test("a moderator's new policy passes over their own note under someone else's lock", async (t) => {
  const { site, author } = await siteWithModeratorsNote(t);
  await site.do("note lock", { id });
  const policy = { kind: "word", value: "second", do: "hold", yes: true };
  assert.deepEqual((await site.do("policy add", policy, author)).held, []);
});
