import assert from "node:assert/strict";
import { test } from "node:test";
import { DAY } from "../../src/system/time.ts";
import { ADMIN, refuses } from "../support/master.ts";
import { twoPeople } from "./two-people.ts";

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

test("a meta-moderator rates a decision", async (t) => {
  const { site, ada, award, pointsOf } = await twoPeople(t);
  const [max, mia] = [
    await site.account("max", "moderator"),
    await site.account("mia", "meta-moderator"),
  ];
  await site.change("delete", await site.post("a", "One", {}, ada), max);
  await site.change("delete", await site.post("a", "Two", {}, ada), mia);
  const { drawn } = await site.do("meta draw", { group: "site" }, mia);

  await t.test("the draw is another moderator's decision", () => {
    assert.equal(drawn.sentence, "@max removed note 1.");
    assert.equal(drawn.text, "One");
  });

  const rate = (caller) =>
    site.do("meta rate", { group: "site", ticket: drawn.ticket, kind: "down" }, caller);

  await t.test("a group without points cannot pay for a rating", async () => {
    await refuses(rate(mia), "not_enough_points", /the group/);
  });

  await t.test("it is rated once, by the one who drew it", async () => {
    await award(mia, "group:site", "meh", 2);
    await refuses(rate(ADMIN), "not_found");
    await rate(mia);
    await refuses(rate(mia), "conflict");
    assert.equal((await site.do("meta draw", { group: "site" }, mia)).drawn, null);
  });

  await t.test("the group pays for the rating", async () => {
    assert.deepEqual(await pointsOf("max"), { up: 0, meh: 10, down: 1 });
    assert.deepEqual(await pointsOf("mia"), { up: 0, meh: 8.1, down: 0 });
    assert.deepEqual(await pointsOf("group:site"), { up: 0, meh: 0.9, down: 0 });
  });

  await t.test("an owner learns who rated, and the moderator does not", async () => {
    const learns = async (caller) =>
      /rated/.test(
        JSON.stringify([
          await site.do("log", {}, caller),
          await site.do("log", { kind: "meta" }, caller),
          await site.do("points", { target: "max" }, caller),
        ]),
      );
    assert.equal(await learns(max), false);
    assert.equal(await learns(ADMIN), true);
  });

  await t.test("the records count it for both of them", async () => {
    const { records } = await site.do("meta records", { group: "site" });
    assert.deepEqual(
      records.map(({ handle, decisions, rated, given }) => ({
        handle,
        decisions,
        ratedDown: rated.down,
        gaveDown: given.down,
      })),
      [
        { handle: "max", decisions: 1, ratedDown: 1, gaveDown: 0 },
        { handle: "mia", decisions: 1, ratedDown: 0, gaveDown: 1 },
      ],
    );
  });
});

async function ratedSite(t) {
  const { site, ada, award } = await twoPeople(t);
  for (const page of "abcd") await site.post(page);
  for (const id of [1, 2, 3]) await award(ada, `note:${id}`, "up", 0.04);
  await site.vote(2, "up");
  await site.post("c", "A reply", { replyTo: 3 });
  await award(ada, "page:/b.html", "down", 2);
  await site.do("page move", { from: "b", to: "new" });
  return site;
}

test("the dashboard lists a badly rated page, under its new key", async (t) => {
  const site = await ratedSite(t);
  assert.deepEqual((await site.do("dashboard")).worstPages, [{ page: "new", standing: -2 }]);
});

test("prune offers a note whose points have faded, unless it has a vote or a reply", async (t) => {
  const site = await ratedSite(t);
  const offered = async () => (await site.do("prune", { faded: true })).notes.map(({ id }) => id);
  assert.deepEqual(await offered(), []);
  site.clock.now += 23 * 7 * DAY;
  await site.do("ceremony");
  assert.deepEqual(await offered(), [1]);
});
