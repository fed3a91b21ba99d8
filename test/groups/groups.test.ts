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
  for (const [onSite, inOpen, inClosed] of [
    ["banned", "banned", "banned"],
    ["member", "reader", null],
    ["moderator", "moderator", null],
    ["owner", "owner", "owner"],
  ]) {
    const caller = await site.account(onSite, onSite);
    assert.deepEqual(
      [site.roleOf(caller, "open"), site.roleOf(caller, "closed")],
      [inOpen, inClosed],
    );
  }
});

test("a ban beats a role and a wildcard, but not the creator", async (t) => {
  const site = await siteWithGroups(t, { g: {} });
  const [ann, bob] = [await site.account("ann"), await site.account("bob")];
  await site.do("group wildcard", { group: "g", role: "moderator", wildcard: "*" });
  await site.grant("g", "ann", "banned");
  await site.grant("g", "bob", "member");
  assert.deepEqual([site.roleOf(ann, "g"), site.roleOf(bob, "g")], ["banned", "moderator"]);
  await site.do("group wildcard", { group: "g", role: "banned", wildcard: "*" });
  assert.deepEqual([site.roleOf(bob, "g"), site.roleOf(ADMIN, "g")], ["banned", "creator"]);
  await refuses(site.grant("g", "ann", "none", ann), "forbidden");
});

test("nobody grants above their own role, or touches an equal, and only a creator hands over", async (t) => {
  const site = await siteWithGroups(t, { g: {} });
  const [ann, bob, cat] = [
    await site.account("ann"),
    await site.account("bob"),
    await site.account("cat"),
  ];
  await site.grant("g", "ann", "member-moderator");
  await site.grant("g", "cat", "owner");
  await refuses(site.grant("g", "ann", "owner", ann), "forbidden");
  await refuses(site.grant("site", "bob", "moderator", ann), "forbidden");
  await site.grant("g", "bob", "member-moderator", ann);
  await refuses(site.grant("g", "bob", "banned", ann), "forbidden", /equal/);
  await site.grant("g", "bob", "none", bob);
  await refuses(site.grant("g", "cat", "creator", cat), "forbidden");
  await refuses(site.do("group set", { group: "g", pages: ["*"] }, cat), "forbidden");
  await site.grant("site", "cat", "creator");
  assert.deepEqual([site.roleOf(cat, "site"), site.roleOf(ADMIN, "site")], ["creator", "owner"]);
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
  assert.deepEqual([site.roleOf(ann, "d"), site.roleOf(bob, "d")], ["moderator", null]);
  await refuses(site.grant("d", "bob", "member"), "conflict", /delegates/);
});

test("the tree has several parents and survives a cycle", async (t) => {
  const site = await siteWithGroups(t, { a: {}, b: {}, c: { parent: ["a", "b"] } });
  await site.do("link add", { from: "a", kind: "subgroup", to: "c" });
  const outline = ({ name, subgroups }) => `${name}(${subgroups.map(outline).join(" ")})`;
  assert.deepEqual((await site.do("group list")).groups.map(outline), ["site(a(c(a())) b(c()))"]);
});

test("each group says what it approves by itself", async (t) => {
  const site = await siteWithGroups(t, { g: { pages: ["/guide/*"], approveOthers: false } });
  const ann = await site.account("ann");
  const statusOn = async (page, caller = ann) =>
    (await site.do("note add", { page, text: "x" }, caller)).status;
  assert.deepEqual(
    [await statusOn("guide"), await statusOn("guide/a/b"), await statusOn("guides")],
    ["pending", "pending", "visible"],
  );

  const request = await site.do("group join", { group: "g" }, ann);
  assert.equal(request.counts, false);
  await site.do("link approve", { id: request.id });
  assert.deepEqual(
    [await statusOn("guide"), await statusOn("guide", reader())],
    ["visible", "pending"],
  );
  await site.do("group set", { group: "g", approveMembers: false, approveRequests: true });
  assert.deepEqual(
    [await statusOn("guide"), await statusOn("guide", ADMIN)],
    ["pending", "visible"],
  );

  await site.grant("g", "ann", "none");
  assert.equal(site.roleOf(ann, "g"), "reader");
  assert.equal((await site.do("group join", { group: "g" }, ann)).counts, true);
});
