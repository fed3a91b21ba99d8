import assert from "node:assert/strict";
import { test } from "node:test";
import { noteEdited } from "../../src/notes/content.ts";
import { ADMIN, refuses } from "../support/master.ts";
import { heldFor, siteWithGroups, VISIBLE } from "./site.ts";

const [NOTE, REPLY] = [1, 2];

const edit = (site, text, caller = site.ann) => site.do("note edit", { id: NOTE, text }, caller);

async function siteWithApprovedNote(t, settings) {
  const site = await siteWithGroups(t, settings);
  await site.post("read/a", "About cabbage", {}, site.ann);
  await site.do("note approve", { id: NOTE }, site.rita);
  return site;
}

test("an edit under a policy's hold still waits once the policy has gone", async (t) => {
  const site = await siteWithApprovedNote(t);
  await site.holdWord("cabbage");
  await edit(site, "Unread");
  await site.holdWord("unrelated");
  assert.deepEqual(await site.stateOf(NOTE), heldFor("edit"));
});

test("an edit under a moderator's hold still waits once that is undone", async (t) => {
  const site = await siteWithApprovedNote(t);
  const hold = await site.do("note hold", { id: NOTE });
  await edit(site, "Unread");
  await site.undo(hold);
  assert.deepEqual(await site.stateOf(NOTE), heldFor("edit"));
});

test("so does an edit that release 0.1.0 took, which recorded no reason for it", async (t) => {
  const site = await siteWithApprovedNote(t);
  const hold = await site.do("note hold", { id: NOTE });
  await site.master.ledger.write(
    ({ append }) => append(noteEdited, { id: NOTE, version: 2 }, { text: "Unread" }),
    { actor: site.ann.account },
  );
  await site.undo(hold);
  assert.deepEqual(await site.stateOf(NOTE), heldFor("edit"));
});

test("a note shows only when the last of its reasons has ended", async (t) => {
  const site = await siteWithApprovedNote(t, { flags_to_hide: 1 });
  await site.flag(NOTE, site.mia);
  const hold = await site.do("note hold", { id: NOTE });
  const policy = await site.holdWord("cabbage");
  assert.deepEqual(await site.stateOf(NOTE), heldFor("flags", "moderator", "policy"));
  await site.undo(hold);
  assert.deepEqual(await site.stateOf(NOTE), heldFor("flags", "policy"));
  await site.do("note unflag", { id: NOTE });
  assert.deepEqual(await site.stateOf(NOTE), heldFor("policy"));
  await site.undo(policy);
  assert.deepEqual(await site.stateOf(NOTE), VISIBLE);
});

test("the undo of an approval gives back every reason", async (t) => {
  const site = await siteWithApprovedNote(t);
  await edit(site, "Unread");
  await site.do("note hold", { id: NOTE });
  await site.undo(await site.do("note approve", { id: NOTE }));
  assert.deepEqual(await site.stateOf(NOTE), heldFor("edit", "moderator"));
});

test("the undo of an unread edit shows the approved text again", async (t) => {
  const site = await siteWithApprovedNote(t);
  await site.undo(await edit(site, "Unread"));
  assert.deepEqual(await site.textsOn("read/a"), ["About cabbage"]);
});

test("on a page without review, an edit that no policy matches is released", async (t) => {
  const site = await siteWithGroups(t);
  await site.post("open", "About cabbage", {}, site.ann);
  const policy = await site.holdWord("cabbage");
  await edit(site, "About leeks");
  await site.undo(policy);
  assert.deepEqual(await site.textsOn("open"), ["About leeks"]);
});

test("a page that moves under review sends its strangers' notes to the queue", async (t) => {
  const site = await siteWithGroups(t);
  await site.post("open", "By a stranger", {}, site.ann);
  await site.post("open", "By the moderator", {}, site.rita);
  const { heldForReview } = await site.do("page move", { from: "open", to: "read/a", yes: true });
  assert.deepEqual(heldForReview, [NOTE]);
  assert.deepEqual(await site.textsOn("read/a"), ["By the moderator"]);
});

/** Ann's note on `open` is linked to `read/a`, where Rita has approved it. */
async function siteWithLinkedNote(t) {
  const site = await siteWithGroups(t);
  await site.post("open", "Read", {}, site.ann);
  const { id } = await site.do("link add", { from: "1", kind: "on-page", to: "read/a" }, site.ann);
  await site.do("link approve", { id }, site.rita);
  return { ...site, link: id };
}

test("a linked note's edit shows on its own page, and waits where it is linked", async (t) => {
  const site = await siteWithLinkedNote(t);
  await edit(site, "Unread");
  assert.deepEqual(await site.textsOn("open"), ["Unread"]);
  assert.deepEqual(await site.textsOn("read/a"), []);
  const { links } = await site.do("link list", { group: "read" }, site.rita);
  const { waiting, awaitsYou } = links.find(({ id }) => id === site.link);
  assert.deepEqual({ waiting, awaitsYou }, { waiting: [NOTE], awaitsYou: true });
});

test("approving the link again shows the edit, and an undo hides it", async (t) => {
  const site = await siteWithLinkedNote(t);
  await edit(site, "New");
  const approval = await site.do("link approve", { id: site.link }, site.rita);
  assert.deepEqual(await site.textsOn("read/a"), ["New"]);
  await site.undo(approval, site.rita);
  assert.deepEqual(await site.textsOn("read/a"), []);
});

test("approving the note shows the edit wherever the caller moderates", async (t) => {
  const site = await siteWithLinkedNote(t);
  await edit(site, "New");
  await site.do("note approve", { id: NOTE }, ADMIN);
  assert.deepEqual(await site.textsOn("read/a"), ["New"]);
});

test("a link is not approved for an edit that came after the moderator read it", async (t) => {
  const site = await siteWithLinkedNote(t);
  await edit(site, "Harmless");
  const seen = site.revision();
  await edit(site, "Swapped");
  await refuses(site.do("link approve", { id: site.link, seen }, site.rita), "conflict", /edited/);
});

test("someone who is banned from a group cannot reply to a linked note there", async (t) => {
  const site = await siteWithLinkedNote(t);
  await refuses(site.post("read/a", "Hello", { replyTo: NOTE }, site.ben), "forbidden");
});

test("their reply on the linked note's own page does not follow it into the group", async (t) => {
  const site = await siteWithLinkedNote(t);
  await site.post("open", "Hello", { replyTo: NOTE }, site.ben);
  assert.deepEqual(await site.textsOn("open"), ["Read", "Hello"]);
  assert.deepEqual(await site.textsOn("read/a"), ["Read"]);
});

test("a reply under a linked note is reviewed by the page where it was written", async (t) => {
  const site = await siteWithLinkedNote(t);
  await site.post("read/a", "Hello", { replyTo: NOTE }, site.mia);
  assert.deepEqual(await site.stateOf(REPLY), heldFor("review"));
  await site.do("note approve", { id: REPLY }, site.rita);
  assert.deepEqual(await site.textsOn("read/a"), ["Read", "Hello"]);
  assert.deepEqual(await site.textsOn("open"), ["Read"]);
});

test("that reply stands under a placeholder once the linked note has gone", async (t) => {
  const site = await siteWithLinkedNote(t);
  await site.post("read/a", "Hello", { replyTo: NOTE }, site.mia);
  await site.do("note approve", { id: REPLY }, site.rita);
  await site.do("link delete", { id: site.link }, site.rita);
  assert.deepEqual(await site.textsOn("read/a"), [null, "Hello"]);
});

test("a note on the old key of a page that has left review still needs it", async (t) => {
  const site = await siteWithApprovedNote(t);
  await site.do("page move", { from: "read/a", to: "open" });
  const postOn = async (page) => site.stateOf(await site.post(page, `On ${page}`, {}, site.ann));
  assert.deepEqual(await postOn("read/a"), heldFor("review"));
  assert.deepEqual(await postOn("open"), VISIBLE);
});

test("a private page that becomes public waits for a group that reviews it", async (t) => {
  const site = await siteWithGroups(t);
  await site.do("group set", { group: "staff", pages: ["read/inner"] });
  await site.post("read/inner", "Unread", {}, site.mia);
  await site.post("open", "Unread linked note", {}, site.mia);
  await site.do("link add", { from: "2", kind: "on-page", to: "read/inner" }, site.mia);
  const { heldForReview } = await site.do("group set", { group: "staff", private: false });
  assert.deepEqual(heldForReview, [NOTE]);
  assert.deepEqual(await site.textsOn("read/inner"), []);
});

test("moderating one group does not spare an edit of a site-wide pin the review of another", async (t) => {
  const site = await siteWithGroups(t);
  await site.do("group add", { name: "mine", pages: ["mine/*"] });
  await site.do("group role", { group: "mine", handle: "ann", role: "moderator" });
  await site.post("open", "Read", {}, site.ann);
  const { id } = await site.do("link add", { from: "1", kind: "pinned-in", to: "site" }, site.ann);
  await site.do("link approve", { id });
  const pinnedTexts = async () =>
    (await site.page("read/a")).groups?.flatMap(({ pinned }) => pinned.map(({ text }) => text));
  assert.deepEqual(await pinnedTexts(), ["Read"]);
  await edit(site, "Unread");
  assert.equal(await pinnedTexts(), undefined);
});

test("a linked note's edit is in the queue of the group where it waits", async (t) => {
  const site = await siteWithLinkedNote(t);
  await edit(site, "Unread");
  const { links } = await site.do("queue", {}, site.rita);
  assert.deepEqual(
    links.map(({ id }) => id),
    [site.link],
  );
});

test("approving a linked note's edit does not let a banned person's reply in with it", async (t) => {
  const site = await siteWithLinkedNote(t);
  await edit(site, "New");
  await site.post("open", "Hello", { replyTo: NOTE }, site.ben);
  await site.do("link approve", { id: site.link }, site.rita);
  assert.deepEqual(await site.textsOn("read/a"), ["New"]);
});
