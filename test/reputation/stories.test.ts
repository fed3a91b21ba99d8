import assert from "node:assert/strict";
import { test } from "node:test";
import { DAY } from "../../src/system/time.ts";
import { ADMIN, reader, refuses } from "../support/master.ts";
import { twoPeople } from "./two-people.ts";

const NO_POINTS = { up: 0, meh: 0, down: 0 };

test("two people award each other across two ceremonies", async (t) => {
  const { site, ada, bob, pointsOf, award } = await twoPeople(t);
  await t.test("an award is paid from meh first, and then from up", async () => {
    await award(ada, "bob", "up", 6);
    await award(bob, "ada", "down", 12); // 10 meh, and 2 of his 6 up
    assert.deepEqual(await pointsOf("ada"), { up: 0, meh: 4, down: 12 });
    assert.deepEqual(await pointsOf("bob"), { up: 4, meh: 0, down: 0 });
  });

  await t.test("nobody spends more than their meh and their standing", async () => {
    site.clock.now += 7 * DAY;
    await site.do("ceremony");
    // ada: 4 × 0.97 + 10 = 13.88 meh, 12 × 0.97 = 11.64 down. bob: 4 × 0.97 = 3.88 up, 10 meh.
    await award(ada, "bob", "down", 3);
    await refuses(award(bob, "ada", "up", 10.89), "not_enough_points", /can spend 10\.88/);
    await award(bob, "ada", "up", 10.5);
  });

  await t.test("a ceremony fades every balance, and adds the allowance", async () => {
    site.clock.now += 7 * DAY;
    await site.do("ceremony");
    // ada: 10.5 × 0.97 up, 10.88 × 0.97 + 10 meh, 11.64 × 0.97 down. bob: 3.38 × 0.97 up, 3 × 0.97 down.
    assert.deepEqual(await pointsOf("ada"), { up: 10.185, meh: 20.5536, down: 11.2908 });
    assert.deepEqual(await pointsOf("bob"), { up: 3.2786, meh: 10, down: 2.91 });
  });

  await t.test("an earlier day's balance can be looked up", async () => {
    assert.deepEqual(await pointsOf("ada", "2030-05-16"), { up: 0, meh: 4, down: 12 });
  });

  await t.test("no page is made stale", async () => {
    assert.equal((await site.do("status")).stalePages, 0);
  });
});

test("the points of a reply follow the note that it answers", async (t) => {
  const { site, ada, bob, pointsOf } = await twoPeople(t);
  const id = await site.post("a", "Use md5", {}, ada);
  const reply = await site.post("a", "Thanks", { replyTo: id, points: 4, opinion: "up" }, bob);
  const seen = async () => ({
    notes: (await site.page("a")).notes.map(({ text, editedBy }) => ({ text, editedBy })),
    points: {
      note: await pointsOf(`note:${id}`),
      reply: await pointsOf(`note:${reply}`),
      bob: await pointsOf("bob"),
    },
  });
  const thanks = { text: "Thanks", editedBy: null };
  const awarded = {
    note: { up: 2, meh: 0, down: 0 },
    reply: { up: 0, meh: 2, down: 0 },
    bob: { up: 0, meh: 6, down: 0 },
  };
  const edited = { notes: [{ text: "Use sha256", editedBy: "ada" }, thanks], points: awarded };

  await t.test("they are shared between the note and the reply", async () => {
    assert.deepEqual(await seen(), {
      notes: [{ text: "Use md5", editedBy: null }, thanks],
      points: awarded,
    });
  });

  await t.test("an edit keeps them", async () => {
    await site.do("note edit", { id, text: "Use sha256" }, ada);
    assert.deepEqual(await seen(), edited);
  });

  await t.test("a deletion stops them counting, and refunds nothing", async () => {
    await site.change("delete", id, ada);
    assert.deepEqual(await seen(), {
      notes: [{ text: null, editedBy: null }, thanks],
      points: { note: NO_POINTS, reply: NO_POINTS, bob: awarded.bob },
    });
  });

  await t.test("a restored note has them again", async () => {
    await site.change("restore", id);
    assert.deepEqual(await seen(), edited);
  });
});

test("a note filed in two categories is found through the tree", async (t) => {
  const { site, ada, pointsOf } = await twoPeople(t);
  for (const [name, parent] of [
    ["Topics"],
    ["Caching", "Topics"],
    ["Security", "Topics"],
    ["Other"],
  ]) {
    await site.do("group add", { name, parent: parent && [parent] });
  }
  const id = await site.post("a", "Never cache a password", {}, ada);
  for (const to of ["Caching", "Security"])
    await site.do("link add", { from: String(id), kind: "in-group", to, points: 2 }, ada);
  const found = async (group) =>
    (await site.do("group notes", { group }, reader())).notes.map((note) => note.id);
  for (const group of ["Caching", "Security", "Topics"])
    assert.deepEqual(await found(group), [id], group);
  assert.deepEqual(await found("Other"), []);
  assert.deepEqual(await pointsOf("group:Caching"), { up: 0, meh: 1, down: 0 });
  assert.deepEqual(await pointsOf(`note:${id}`), { up: 0, meh: 2, down: 0 });
});

test("simultaneous awards cannot overspend", async (t) => {
  const { ada, award, pointsOf } = await twoPeople(t);
  const outcomes = await Promise.allSettled(
    Array.from({ length: 8 }, () => award(ada, "group:site", "meh", 3)),
  );
  assert.equal(outcomes.filter(({ value }) => value).length, 3);
  assert.deepEqual(await pointsOf("group:site"), { up: 0, meh: 9, down: 0 });
});

test("nobody awards themselves, by any way round", async (t) => {
  const { site, bob, award } = await twoPeople(t);
  const own = [
    `note:${await site.post("a", "Mine", {}, bob)}`,
    `opinion:${(await award(bob, "ada", "up", 1)).id}`,
    "bob",
  ];
  for (const target of own) await refuses(award(bob, target, "up", 1), "forbidden", /themselves/);
});

test("a group's owner awards its points to others only", async (t) => {
  const { ada, award, pointsOf } = await twoPeople(t);
  await award(ada, "group:site", "meh", 9);
  await refuses(award(ADMIN, "admin", "up", 1, { from: "site" }), "forbidden", /themselves/);
  await award(ADMIN, "bob", "up", 9, { from: "site" });
  assert.deepEqual(await pointsOf("group:site"), NO_POINTS);
  assert.equal((await pointsOf("bob")).up, 9);
});

test("a year passes without a ceremony", async (t) => {
  const { site, ada, award } = await twoPeople(t);
  await site.post("a", "Active", {}, ada);
  await award(ADMIN, "ada", "up", 1);
  site.clock.now += 372 * DAY;

  await t.test("the missed weeks are caught up once each", async () => {
    assert.equal((await site.do("ceremony", { ifDue: true })).held.length, 53);
    assert.deepEqual((await site.do("ceremony", { ifDue: true })).held, []);
  });

  const allowanceOf = async (target) => (await site.do("points", { target })).allowance;
  const allowances = async () => ({
    admin: await allowanceOf("admin"),
    ada: await allowanceOf("ada"),
    bob: await allowanceOf("bob"),
  });

  await t.test("the anniversary changes the allowances", async () => {
    assert.deepEqual(await allowances(), { admin: 10, ada: 11, bob: 9 });
  });

  await t.test("a bonus raises an allowance to 100 at most", async () => {
    await site.do("user bonus", { handle: "ada", points: 95 });
    assert.deepEqual(await allowances(), { admin: 10, ada: 100, bob: 9 });
  });
});

test("a group sets terms in points", async (t) => {
  const { site, ada, bob, award, pointsOf } = await twoPeople(t, { trusted_standing: 5 });
  await site.do("group add", { name: "g", pages: ["g/*"] });
  await site.do("group points", {
    group: "g",
    otherLeast: 2,
    otherMost: 3,
    price: 1,
    skipAbove: 4,
    requestLeast: 1,
  });
  const status = async (caller, points) =>
    site.note(await site.post("g/a", "Text", { points }, caller)).status;

  await t.test("a note is approved if its points are within the range", async () => {
    assert.deepEqual(
      {
        noPoints: await status(ada),
        withinRange: await status(ada, 2),
        overRange: await status(ada, 4),
      },
      { noPoints: "pending", withinRange: "visible", overRange: "pending" },
    );
  });

  await t.test("the price goes to the group", async () => {
    assert.deepEqual(await pointsOf("ada"), { up: 0, meh: 3, down: 0 });
    assert.deepEqual(await pointsOf("group:g"), { up: 0, meh: 1, down: 0 });
  });

  await t.test("an anonymous reader cannot pay the price", async () => {
    await refuses(status(reader()), "sign_in_needed", /costs 1/);
  });

  await t.test("a request to join is approved by its points", async () => {
    assert.equal((await site.do("group join", { group: "g", points: 1 }, ada)).counts, true);
  });

  await t.test("someone of high standing skips the review, and is marked as trusted", async () => {
    await award(ADMIN, "bob", "up", 5);
    assert.equal(await status(bob), "visible");
    assert.deepEqual(
      (await site.page("g/a")).notes.map(({ handle, trusted }) => ({ handle, trusted })),
      [
        { handle: "bob", trusted: true },
        { handle: "ada", trusted: false },
      ],
    );
  });

  await t.test("with points off, none of this applies", async () => {
    site.configure({ points: false });
    assert.equal(await status(reader()), "visible");
    await refuses(award(ada, "bob", "up", 1), "points_off");
  });
});
