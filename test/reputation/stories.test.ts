import assert from "node:assert/strict";
import { test } from "node:test";
import { DAY } from "../../src/system/time.ts";
import { ADMIN, newSite, reader, refuses } from "../support/master.ts";

async function twoPeople(t, settings) {
  const site = await newSite(t, settings);
  const pointsOf = async (target, at) => {
    const { up, meh, down } = await site.do("points", { target, at });
    return [up, meh, down];
  };
  const award = (from, target, kind, points, more) =>
    site.do("award", { target, kind, points, ...more }, from);
  return { site, ada: await site.account("ada"), bob: await site.account("bob"), pointsOf, award };
}

test("two people award each other across two ceremonies", async (t) => {
  const { site, ada, bob, pointsOf, award } = await twoPeople(t);
  await award(ada, "bob", "up", 6);
  await award(bob, "ada", "down", 12); // 10 meh, and 2 of his 6 up
  assert.deepEqual(
    [await pointsOf("ada"), await pointsOf("bob")],
    [
      [0, 4, 12],
      [4, 0, 0],
    ],
  );

  site.clock.now += 7 * DAY;
  await site.do("ceremony");
  // ada: 4 × 0.97 + 10 = 13.88 meh, 12 × 0.97 = 11.64 down. bob: 4 × 0.97 = 3.88 up, 10 meh.
  await award(ada, "bob", "down", 3);
  await refuses(award(bob, "ada", "up", 10.89), "not_enough_points", /can spend 10\.88/);
  await award(bob, "ada", "up", 10.5);

  site.clock.now += 7 * DAY;
  await site.do("ceremony");
  // ada: 10.5 × 0.97 up, 10.88 × 0.97 + 10 meh, 11.64 × 0.97 down. bob: 3.38 × 0.97 up, 3 × 0.97 down.
  assert.deepEqual(
    [await pointsOf("ada"), await pointsOf("bob")],
    [
      [10.185, 20.5536, 11.2908],
      [3.2786, 10, 2.91],
    ],
  );
  assert.deepEqual(await pointsOf("ada", "2030-05-16"), [0, 4, 12]);
  assert.equal((await site.do("status")).stalePages, 0);
});

test("a note is answered, edited and deleted, and the replier sees the right thing", async (t) => {
  const { site, ada, bob, pointsOf } = await twoPeople(t);
  const id = await site.post("a", "Use md5", {}, ada);
  const reply = await site.post("a", "Thanks", { replyTo: id, points: 4, opinion: "up" }, bob);
  const seen = async () => [
    (await site.page("a")).notes.map(({ text, editedBy }) => [text, editedBy]),
    await pointsOf(`note:${id}`),
    await pointsOf(`note:${reply}`),
    await pointsOf("bob"),
  ];
  assert.deepEqual(await seen(), [
    [
      ["Use md5", null],
      ["Thanks", null],
    ],
    [2, 0, 0],
    [0, 2, 0],
    [0, 6, 0],
  ]);
  await site.do("note edit", { id, text: "Use sha256" }, ada);
  const edited = [
    [
      ["Use sha256", "ada"],
      ["Thanks", null],
    ],
    [2, 0, 0],
    [0, 2, 0],
    [0, 6, 0],
  ];
  assert.deepEqual(await seen(), edited);
  await site.change("delete", id, ada);
  assert.deepEqual(await seen(), [
    [
      [null, null],
      ["Thanks", null],
    ],
    [0, 0, 0],
    [0, 0, 0],
    [0, 6, 0],
  ]);
  await site.change("restore", id);
  assert.deepEqual(await seen(), edited);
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
  assert.deepEqual(await Promise.all(["Caching", "Security", "Topics", "Other"].map(found)), [
    [id],
    [id],
    [id],
    [],
  ]);
  assert.deepEqual(
    [await pointsOf("group:Caching"), await pointsOf(`note:${id}`)],
    [
      [0, 1, 0],
      [0, 2, 0],
    ],
  );
});

test("nobody overspends at once, or awards themselves by any way round", async (t) => {
  const { site, ada, bob, award, pointsOf } = await twoPeople(t);
  const outcomes = await Promise.allSettled(
    Array.from({ length: 8 }, () => award(ada, "group:site", "meh", 3)),
  );
  assert.equal(outcomes.filter(({ value }) => value).length, 3);
  const own = [
    `note:${await site.post("a", "Mine", {}, bob)}`,
    `opinion:${(await award(bob, "ada", "up", 1)).id}`,
    "bob",
  ];
  for (const target of own) await refuses(award(bob, target, "up", 1), "forbidden", /themselves/);
  await refuses(award(ADMIN, "admin", "up", 1, { from: "site" }), "forbidden", /themselves/);
  await award(ADMIN, "bob", "up", 9, { from: "site" });
  assert.deepEqual([await pointsOf("group:site"), (await pointsOf("bob"))[0]], [[0, 0, 0], 9]);
});

test("missed weeks are caught up once each, and anniversaries change the allowance", async (t) => {
  const { site, ada, award } = await twoPeople(t);
  await site.post("a", "Active", {}, ada);
  await award(ADMIN, "ada", "up", 1);
  site.clock.now += 372 * DAY;
  assert.equal((await site.do("ceremony", { ifDue: true })).held.length, 53);
  assert.deepEqual((await site.do("ceremony", { ifDue: true })).held, []);
  const allowances = () =>
    Promise.all(
      ["admin", "ada", "bob"].map(
        async (target) => (await site.do("points", { target })).allowance,
      ),
    );
  assert.deepEqual(await allowances(), [10, 11, 9]);
  await site.do("user bonus", { handle: "ada", points: 95 });
  assert.deepEqual(await allowances(), [10, 100, 9]);
});

test("a group approves by points and by standing, and has a price, unless points are off", async (t) => {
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
  assert.deepEqual(
    [await status(ada), await status(ada, 2), await status(ada, 4)],
    ["pending", "visible", "pending"],
  );
  assert.deepEqual(
    [await pointsOf("ada"), await pointsOf("group:g")],
    [
      [0, 3, 0],
      [0, 1, 0],
    ],
  );
  await refuses(status(reader()), "sign_in_needed", /costs 1/);
  assert.equal((await site.do("group join", { group: "g", points: 1 }, ada)).counts, true);

  await award(ADMIN, "bob", "up", 5);
  assert.equal(await status(bob), "visible");
  assert.deepEqual(
    (await site.page("g/a")).notes.map(({ trusted }) => trusted),
    [true, false],
  );

  site.configure({ points: false });
  assert.equal(await status(reader()), "visible");
  await refuses(award(ada, "bob", "up", 1), "points_off");
});

test("flags weigh more from the trusted, and from those who were right", async (t) => {
  const { site, ada, bob, award } = await twoPeople(t, { trusted_standing: 5 });
  await award(ADMIN, "ada", "up", 5);
  for (const id of [await site.post("a"), await site.post("a"), await site.post("a")]) {
    await site.flag(id, bob);
    await site.change("delete", id);
  }
  const id = await site.post("a");
  for (const each of [ada, bob]) await site.flag(id, each);
  assert.equal(site.note(id).status, "pending");
});

test("a meta-moderator rates what is drawn, the group pays, and only owners learn who", async (t) => {
  const { site, ada, award, pointsOf } = await twoPeople(t);
  const [max, mia] = [
    await site.account("max", "moderator"),
    await site.account("mia", "meta-moderator"),
  ];
  await site.change("delete", await site.post("a", "One", {}, ada), max);
  await site.change("delete", await site.post("a", "Two", {}, ada), mia);
  const { drawn } = await site.do("meta draw", { group: "site" }, mia);
  assert.deepEqual([drawn.sentence, drawn.text], ["@max removed note 1.", "One"]);

  const rate = (caller) =>
    site.do("meta rate", { group: "site", ticket: drawn.ticket, kind: "down" }, caller);
  await refuses(rate(mia), "not_enough_points", /the group/);
  await award(mia, "group:site", "meh", 2);
  await refuses(rate(ADMIN), "not_found");
  await rate(mia);
  await refuses(rate(mia), "conflict");
  assert.equal((await site.do("meta draw", { group: "site" }, mia)).drawn, null);
  assert.deepEqual(await Promise.all(["max", "mia", "group:site"].map((each) => pointsOf(each))), [
    [0, 10, 1],
    [0, 8.1, 0],
    [0, 0.9, 0],
  ]);

  const learns = async (caller) =>
    /rated/.test(
      JSON.stringify([
        await site.do("log", {}, caller),
        await site.do("log", { kind: "meta" }, caller),
        await site.do("points", { target: "max" }, caller),
      ]),
    );
  assert.deepEqual([await learns(max), await learns(ADMIN)], [false, true]);
  const { records } = await site.do("meta records", { group: "site" });
  assert.deepEqual(
    records.map(({ handle, decisions, rated, given }) => [
      handle,
      decisions,
      rated.down,
      given.down,
    ]),
    [
      ["max", 1, 1, 0],
      ["mia", 1, 0, 1],
    ],
  );
});

test("the dashboard lists badly rated pages, and prune offers notes that have faded", async (t) => {
  const { site, ada, award } = await twoPeople(t);
  for (const page of "abcd") await site.post(page);
  for (const id of [1, 2, 3]) await award(ada, `note:${id}`, "up", 0.04);
  await site.vote(2, "up");
  await site.post("c", "A reply", { replyTo: 3 });
  await award(ada, "page:/b.html", "down", 2);
  await site.do("page move", { from: "b", to: "new" });
  assert.deepEqual((await site.do("dashboard")).worstPages, [{ page: "new", standing: -2 }]);

  const offered = async () => (await site.do("prune", { faded: true })).notes.map(({ id }) => id);
  assert.deepEqual(await offered(), []);
  site.clock.now += 23 * 7 * DAY;
  await site.do("ceremony");
  assert.deepEqual(await offered(), [1]);
});
