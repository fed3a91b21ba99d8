import assert from "node:assert/strict";
import { test } from "node:test";
import { issueCredential } from "../../src/sign-in/credentials.ts";
import { reader, refuses } from "../support/master.ts";
import { appWithRoutes } from "../support/routes.ts";
import { heldFor, siteWithGroups, VISIBLE } from "./site.ts";

const award = (site, reason, caller = site.ben) =>
  site.do("award", { target: "ann", kind: "up", points: 1, reason }, caller);

async function publicReasons(site) {
  const { opinions } = await site.do("points", { target: "ann" }, reader());
  return opinions.flatMap(({ reason }) => reason ?? []);
}

test("a reason that a policy holds shows only once a moderator approves it", async (t) => {
  const site = await siteWithGroups(t);
  await site.holdWord("pills");
  const { id, reasonHidden } = await award(site, "Cheap pills");
  assert.equal(reasonHidden, true);
  assert.deepEqual(await publicReasons(site), []);
  await site.do("reason approve", { id });
  assert.deepEqual(await publicReasons(site), ["Cheap pills"]);
});

test("a moderator can hide any reason, and undo that", async (t) => {
  const site = await siteWithGroups(t);
  const hiding = await site.do("reason hide", await award(site, "Rude"));
  assert.deepEqual(await publicReasons(site), []);
  await site.undo(hiding);
  assert.deepEqual(await publicReasons(site), ["Rude"]);
});

test("reasons count against the hourly limit of notes", async (t) => {
  const site = await siteWithGroups(t, { notes_per_hour: 2 });
  await site.post("a", "A note", {}, site.ben);
  await award(site, "Thanks");
  await refuses(award(site, "Thanks again"), "rate_limited");
});

test("a page's key is screened with its first note", async (t) => {
  const site = await siteWithGroups(t);
  await site.holdWord("pills");
  const id = await site.post("Cheap pills at spam.example", "Harmless", {}, reader());
  assert.deepEqual(await site.stateOf(id), heldFor("policy"));
});

test("the key of a page that shows notes already holds no note", async (t) => {
  const site = await siteWithGroups(t);
  await site.post("pills", "By the admin");
  await site.holdWord("pills");
  assert.deepEqual(await site.stateOf(await site.post("pills", "Harmless", {}, reader())), VISIBLE);
});

test("a note cannot be offered to a page whose key a policy holds", async (t) => {
  const site = await siteWithGroups(t);
  await site.holdWord("pills");
  await site.post("a", "Harmless", {}, site.ann);
  const link = { from: "1", kind: "on-page", to: "Cheap pills" };
  await refuses(site.do("link add", link, site.ann), "note_refused");
});

/** Gives a function that makes an account as a stranger does, and gives the answer's status. */
async function signingUp(t, site) {
  const { app } = await appWithRoutes(t, site);
  return async (handle) => {
    const data = { email: `${handle}@example.org` };
    const token = await site.run((context) =>
      issueCredential(context, { kind: "link", account: null, data }),
    );
    const { statusCode } = await app.inject({
      method: "POST",
      url: "/sign-in/link",
      payload: String(new URLSearchParams({ token, handle })),
      headers: { "content-type": "application/x-www-form-urlencoded" },
    });
    return statusCode;
  };
}

const [SIGNED_IN, REFUSED, TOO_MANY] = [303, 403, 429];

test("a handle that a policy holds is refused", async (t) => {
  const site = await siteWithGroups(t);
  await site.holdWord("pills");
  const signUp = await signingUp(t, site);
  assert.equal(await signUp("cheap-pills"), REFUSED);
  assert.equal(await signUp("carol"), SIGNED_IN);
});

test("a handle that looks like another is refused", async (t) => {
  const signUp = await signingUp(t, await siteWithGroups(t));
  for (const handle of ["adm1n", "adrnin", "ad.min", "r1ta"])
    assert.equal(await signUp(handle), REFUSED, handle);
  assert.equal(await signUp("rita2"), SIGNED_IN);
});

test("one network makes only so many accounts in an hour", async (t) => {
  const signUp = await signingUp(t, await siteWithGroups(t, { notes_per_hour: 1 }));
  assert.equal(await signUp("carol"), SIGNED_IN);
  assert.equal(await signUp("dave"), TOO_MANY);
});

test("the hammer takes a handle out of the public's sight, and its undo brings it back", async (t) => {
  const site = await siteWithGroups(t);
  const showBen = () => site.do("user show", { handle: "ben" }, reader());
  const hammer = await site.do("hammer", { handle: "ben", yes: true });
  await refuses(showBen, "not_found");
  await site.undo(hammer);
  assert.equal((await showBen()).handle, "ben");
});

test("a held reason is in the queue until a moderator decides on it", async (t) => {
  const site = await siteWithGroups(t);
  await site.holdWord("pills");
  const { id } = await award(site, "Cheap pills");
  assert.deepEqual((await site.do("queue")).reasons, [{ id, by: "ben", reason: "Cheap pills" }]);
  await site.do("reason hide", { id });
  assert.deepEqual((await site.do("queue")).reasons, []);
  assert.deepEqual(await publicReasons(site), []);
});

for (const verb of ["hide", "approve"]) {
  test(`after an undo of reason ${verb}, a held reason waits in the queue again`, async (t) => {
    const site = await siteWithGroups(t);
    await site.holdWord("pills");
    const { id } = await award(site, "Cheap pills");
    await site.undo(await site.do(`reason ${verb}`, { id }));
    assert.deepEqual(await publicReasons(site), []);
    assert.deepEqual((await site.do("queue")).reasons, [{ id, by: "ben", reason: "Cheap pills" }]);
  });
}

test("an undo does not show a reason that has been hidden again since", async (t) => {
  const site = await siteWithGroups(t);
  const { id } = await award(site, "Rude");
  const first = await site.do("reason hide", { id });
  await site.do("reason approve", { id });
  await site.do("reason hide", { id });
  await refuses(site.undo(first), "conflict", /changed again/);
  assert.deepEqual(await publicReasons(site), []);
});

test("of a burst of reasons, only the first few show", async (t) => {
  const site = await siteWithGroups(t, { burst_notes: 2 });
  for (const reason of ["One", "Two", "Three", "Four"]) await award(site, reason);
  assert.deepEqual(await publicReasons(site), ["Two", "One"]);
});

test("a reason about a page is reviewed by every group that claims the page", async (t) => {
  const site = await siteWithGroups(t);
  await site.do("group add", { name: "strict", pages: ["both"], approveOthers: false });
  await site.do("group set", { group: "read", pages: ["both"], approveOthers: true });
  const opinion = { target: "page:both", kind: "up", points: 1, reason: "Unread" };
  assert.equal((await site.do("award", opinion, site.ann)).reasonHidden, true);
});

test("a moderator's text is screened where a link takes it beyond their pages", async (t) => {
  const site = await siteWithGroups(t);
  await site.holdWord("pills");
  for (const text of ["Cheap pills", "Harmless"]) {
    const id = await site.post("read/a", text, {}, site.rita);
    await site.do("link add", { from: String(id), kind: "on-page", to: "open" }, site.rita);
  }
  assert.deepEqual(await site.textsOn("open"), ["Harmless"]);
  await site.do("note edit", { id: 2, text: "More pills" }, site.rita);
  assert.deepEqual(await site.textsOn("open"), []);
});

test("the hammer sends to the queue what a co-owner has written in someone else's note", async (t) => {
  const site = await siteWithGroups(t);
  const id = await site.post("open", "Good", {}, site.ann);
  const link = await site.do("link add", { from: "ben", kind: "co-owner", to: "1" }, site.ann);
  await site.do("link approve", link, site.ben);
  await site.do("note edit", { id, text: "Spam" }, site.ben);
  const hammer = await site.do("hammer", { handle: "ben", yes: true });
  assert.deepEqual(await site.stateOf(id), heldFor("moderator"));
  await site.undo(hammer);
  assert.deepEqual(await site.stateOf(id), VISIBLE);
});
