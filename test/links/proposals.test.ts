import assert from "node:assert/strict";
import { test } from "node:test";
import { pagePaths } from "../../src/bundle/paths.ts";
import { RELATIONSHIPS } from "../../src/links/relationships.ts";
import { published, publishedPage } from "../support/bundle.ts";
import { newSite, refuses } from "../support/master.ts";

async function people(t) {
  const site = await newSite(t);
  const [ann, bob, cat] = [
    await site.account("ann"),
    await site.account("bob"),
    await site.account("cat"),
  ];
  const link = (from, kind, to, by) =>
    site.do("link add", { from: String(from), kind, to: String(to) }, by);
  return { ...site, ann, bob, cat, link };
}

for (const { name, inverse, needsConsent } of RELATIONSHIPS) {
  test(`a suggested "${name}" counts once ${needsConsent ? "both approve" : "the first approves"}`, async (t) => {
    const site = await people(t);
    const { id, counts } = await site.link("ann", name, "bob", site.cat);
    assert.equal(counts, false);
    await refuses(site.do("link approve", { id }, site.cat), "forbidden");
    assert.equal((await site.do("link list", {}, site.ann)).links[0].awaitsYou, true);
    assert.equal((await site.do("link approve", { id }, site.ann)).counts, !needsConsent);
    if (needsConsent) assert.equal((await site.link("bob", inverse, "ann", site.bob)).id, id);
    const ofBob = async () => (await site.do("user show", { handle: "bob" })).relationships;
    assert.deepEqual(await ofBob(), [{ is: inverse, of: ["ann"] }]);
    await site.do("link withdraw", { id }, site.ann);
    assert.deepEqual(await ofBob(), []);
  });
}

test("a note that is offered to a page shows there, with its replies, while both agree", async (t) => {
  const site = await people(t);
  await site.do("group add", { name: "g", pages: ["b"], approveOthers: false });
  await site.post("b");
  const note = await site.post("a", "Also about b", {}, site.ann);
  const idsOnB = async () => {
    await site.publish();
    return publishedPage(site.bundle, "b").notes.map(({ id }) => id);
  };
  await refuses(site.link(note, "on-page", "c", site.bob), "forbidden");
  const { id } = await site.link(note, "on-page", "/b.html", site.ann);
  assert.deepEqual(await idsOnB(), [1]);
  await site.do("link approve", { id });
  assert.deepEqual(await idsOnB(), [2, 1]);
  await site.post("b", "A reply from there", { replyTo: note });
  assert.deepEqual(await idsOnB(), [2, 3, 1]);
  assert.equal((await site.page("a")).count, 2);
  await site.do("link delete", { id }, site.ann);
  assert.deepEqual(await idsOnB(), [1]);
});

test("a group's description and pinned note show on its pages, and a vote spares them", async (t) => {
  const site = await people(t);
  await site.do("group add", { name: "g", pages: ["g/*"], description: "Run by **us**" });
  const [note] = [await site.post("rules", "Be kind"), await site.post("g/a")];
  await site.link(note, "pinned-in", "g");
  await site.publish();
  assert.match(published(site.bundle, pagePaths("g/a").fragment), /<strong>us<.*Be kind/s);
  await site.vote(note, "up");
  assert.equal((await site.publish()).pagesWritten, 1);
  await site.change("delete", note);
  await site.publish();
  assert.deepEqual(publishedPage(site.bundle, "g/a").groups[0].pinned, []);
});

test("a co-owner can edit once they have accepted", async (t) => {
  const site = await people(t);
  const note = await site.post("a", "Ours", {}, site.ann);
  const edit = () => site.do("note edit", { id: note, text: "Better" }, site.bob);
  const { id } = await site.link("bob", "co-owner", note, site.ann);
  await refuses(edit(), "forbidden");
  await site.do("link approve", { id }, site.bob);
  assert.equal((await edit()).version, 2);
});

test("a co-owner's profile has the note, and can pin it", async (t) => {
  const site = await people(t);
  const note = await site.post("a", "Ours", {}, site.ann);
  const { id } = await site.link("bob", "co-owner", note, site.ann);
  await site.do("link approve", { id }, site.bob);
  await site.link(note, "pinned-by", "bob", site.bob);
  const { notes, pinned } = await site.do("user show", { handle: "bob" });
  assert.equal(notes[0].id, note);
  assert.equal(pinned[0].id, note);
});

test("the feed has the notes of followed people and groups, page by page", async (t) => {
  const site = await people(t);
  await site.do("group add", { name: "g", pages: ["g/*"] });
  await site.link("cat", "follower", "ann", site.cat);
  await site.link("cat", "follows-group", "g", site.cat);
  await site.post("elsewhere", "not followed", {}, site.bob);
  await site.link(await site.post("elsewhere", "filed", {}, site.bob), "in-group", "g", site.bob);
  await site.post("g/a", "on its page", {}, site.bob);
  await Promise.all(Array.from({ length: 50 }, () => site.post("a", "by ann", {}, site.ann)));
  const first = await site.do("following", {}, site.cat);
  const second = await site.do("following", { before: first.next }, site.cat);
  assert.equal(first.notes.length, 50);
  assert.deepEqual(
    second.notes.map(({ text }) => text),
    ["on its page", "filed"],
  );
  assert.equal(second.next, null);
});
