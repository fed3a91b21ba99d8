import assert from "node:assert/strict";
import { test } from "node:test";
import { findGroup } from "../../src/groups/group.ts";
import { roleIn } from "../../src/groups/permissions.ts";
import { ADMIN, newSite, reader, refuses } from "../support/master.ts";

async function siteWithGroups(t, groups) {
  const site = await newSite(t);
  for (const [name, settings] of Object.entries(groups))
    await site.do("group add", { name, ...settings });
  return {
    ...site,
    grant: (group, handle, role, by) => site.do("group role", { group, handle, role }, by),
    roleOf: (caller, name) => roleIn({ db: site.db, caller }, findGroup(site.db, name)),
  };
}

test("the site's roles reach into a group as far as they should", async (t) => {
  const site = await siteWithGroups(t, { open: {}, closed: { private: true } });
  for (const { onSite, inOpen, inClosed } of [
    { onSite: "banned", inOpen: "banned", inClosed: "banned" },
    { onSite: "member", inOpen: "reader", inClosed: null },
    { onSite: "moderator", inOpen: "moderator", inClosed: null },
    { onSite: "owner", inOpen: "owner", inClosed: "owner" },
  ]) {
    const caller = await site.account(onSite, onSite);
    assert.equal(site.roleOf(caller, "open"), inOpen);
    assert.equal(site.roleOf(caller, "closed"), inClosed);
  }
});

test("a ban beats a role and a wildcard, but not the creator", async (t) => {
  const site = await siteWithGroups(t, { g: {} });
  const [ann, bob] = [await site.account("ann"), await site.account("bob")];
  await site.do("group wildcard", { group: "g", role: "moderator", wildcard: "*" });
  await site.grant("g", "ann", "banned");
  await site.grant("g", "bob", "member");
  assert.equal(site.roleOf(ann, "g"), "banned");
  assert.equal(site.roleOf(bob, "g"), "moderator");
  await site.do("group wildcard", { group: "g", role: "banned", wildcard: "*" });
  assert.equal(site.roleOf(bob, "g"), "banned");
  assert.equal(site.roleOf(ADMIN, "g"), "creator");
  await refuses(site.grant("g", "ann", "none", ann), "forbidden");
});

/** In the group g, ann is a member-moderator, cat is an owner, and bob is nothing yet. */
async function groupWithRanks(t) {
  const site = await siteWithGroups(t, { g: {} });
  const [ann, bob, cat] = [
    await site.account("ann"),
    await site.account("bob"),
    await site.account("cat"),
  ];
  await site.grant("g", "ann", "member-moderator");
  await site.grant("g", "cat", "owner");
  return { site, ann, bob, cat };
}

test("nobody grants a role above their own", async (t) => {
  const { site, ann } = await groupWithRanks(t);
  await refuses(site.grant("g", "ann", "owner", ann), "forbidden");
  await refuses(site.grant("site", "bob", "moderator", ann), "forbidden");
});

test("a role can be given to an equal, and then only they can give it up", async (t) => {
  const { site, ann, bob } = await groupWithRanks(t);
  await site.grant("g", "bob", "member-moderator", ann);
  await refuses(site.grant("g", "bob", "banned", ann), "forbidden", /equal/);
  await site.grant("g", "bob", "none", bob);
});

test("a group's owner cannot claim more pages for it", async (t) => {
  const { site, cat } = await groupWithRanks(t);
  await refuses(site.do("group set", { group: "g", pages: ["*"] }, cat), "forbidden");
});

test("only a creator hands over, and is then an owner", async (t) => {
  const { site, cat } = await groupWithRanks(t);
  await refuses(site.grant("g", "cat", "creator", cat), "forbidden");
  await site.grant("site", "cat", "creator");
  assert.equal(site.roleOf(cat, "site"), "creator");
  assert.equal(site.roleOf(ADMIN, "site"), "owner");
});

test("any delegate grants access, through any chain, and cycles are harmless", async (t) => {
  const closed = { private: true };
  const site = await siteWithGroups(t, {
    a: closed,
    b: {},
    c: closed,
    d: { ...closed, delegate: ["b", "c"] },
  });
  const [ann, bob] = [await site.account("ann"), await site.account("bob")];
  await site.grant("a", "ann", "moderator");
  await site.grant("b", "ann", "banned");
  for (const to of ["a", "d"]) await site.do("link add", { from: "c", kind: "delegates-to", to });
  assert.equal(site.roleOf(ann, "d"), "moderator");
  assert.equal(site.roleOf(bob, "d"), null);
  await refuses(site.grant("d", "bob", "member"), "conflict", /delegates/);
});

test("the tree has several parents and survives a cycle", async (t) => {
  const site = await siteWithGroups(t, { a: {}, b: {}, c: { parent: ["a", "b"] } });
  await site.do("link add", { from: "a", kind: "subgroup", to: "c" });
  const outline = ({ name, subgroups }) => `${name}(${subgroups.map(outline).join(" ")})`;
  assert.deepEqual((await site.do("group list")).groups.map(outline), ["site(a(c(a())) b(c()))"]);
});

/** The group g has the guide, and holds the notes of those who are not its members. */
async function guardedGuide(t) {
  const site = await siteWithGroups(t, { g: { pages: ["/guide/*"], approveOthers: false } });
  const ann = await site.account("ann");
  const statusOn = async (page, caller = ann) =>
    (await site.do("note add", { page, text: "x" }, caller)).status;
  return { site, ann, statusOn };
}

async function guardedGuideWithMember(t) {
  const { site, ann, statusOn } = await guardedGuide(t);
  const request = await site.do("group join", { group: "g" }, ann);
  await site.do("link approve", { id: request.id });
  return { site, ann, statusOn };
}

test("a group holds others' notes on its own pages only", async (t) => {
  const { statusOn } = await guardedGuide(t);
  assert.equal(await statusOn("guide"), "pending");
  assert.equal(await statusOn("guide/a/b"), "pending");
  assert.equal(await statusOn("guides"), "visible");
});

test("a request to join waits for approval", async (t) => {
  const { site, ann } = await guardedGuide(t);
  const request = await site.do("group join", { group: "g" }, ann);
  assert.equal(request.counts, false);
});

test("a member's note shows at once where a reader's is held", async (t) => {
  const { statusOn } = await guardedGuideWithMember(t);
  assert.equal(await statusOn("guide"), "visible");
  assert.equal(await statusOn("guide", reader()), "pending");
});

test("a group can hold its members' notes too, but not its creator's", async (t) => {
  const { site, statusOn } = await guardedGuideWithMember(t);
  await site.do("group set", { group: "g", approveMembers: false, approveRequests: true });
  assert.equal(await statusOn("guide"), "pending");
  assert.equal(await statusOn("guide", ADMIN), "visible");
});

test("where requests are approved by themselves, a former member joins again at once", async (t) => {
  const { site, ann } = await guardedGuideWithMember(t);
  await site.do("group set", { group: "g", approveMembers: false, approveRequests: true });
  await site.grant("g", "ann", "none");
  assert.equal(site.roleOf(ann, "g"), "reader");
  assert.equal((await site.do("group join", { group: "g" }, ann)).counts, true);
});
