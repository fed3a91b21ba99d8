import assert from "node:assert/strict";
import { test } from "node:test";
import { DAY } from "../../src/system/time.ts";
import { newSite, reader, refuses } from "../support/master.ts";

test("an IP address has one vote a day on a note, which it may change or withdraw", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a");
  assert.deepEqual(await site.vote(id, "up"), { up: 1, down: 0 });
  assert.deepEqual(await site.vote(id, "up"), { up: 1, down: 0 });
  assert.deepEqual(await site.vote(id, "none"), { up: 0, down: 0 });
  assert.deepEqual(await site.vote(id, "up"), { up: 1, down: 0 });
  site.clock.now += DAY - 1;
  assert.deepEqual(await site.vote(id, "down"), { up: 0, down: 1 });
  site.clock.now += 1;
  assert.deepEqual(await site.vote(id, "up"), { up: 1, down: 1 });
});

test("votes are told apart by IP address", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a");
  const upAfterVoteFrom = async (ip) => (await site.vote(id, "up", reader(ip))).up;

  await t.test("an IPv6 /64 is one voter", async () => {
    assert.equal(await upAfterVoteFrom("2001:db8::1"), 1);
    assert.equal(await upAfterVoteFrom("2001:db8::ffff:0:2"), 1);
    assert.equal(await upAfterVoteFrom("2001:db8:0:1::1"), 2);
  });

  await t.test("both spellings of an IPv4 address are one voter", async () => {
    assert.equal(await upAfterVoteFrom("192.0.2.9"), 3);
    assert.equal(await upAfterVoteFrom("::ffff:192.0.2.9"), 3);
  });

  await t.test("no table holds an IP address as text", () => {
    const tables = site.db.column("SELECT name FROM sqlite_schema WHERE type = 'table'");
    const everything = tables.map((table) => site.db.all(`SELECT * FROM ${table}`));
    assert.doesNotMatch(JSON.stringify(everything), /2001:db8|192\.0\.2/);
  });
});

test("an account has one vote for good", async (t) => {
  const site = await newSite(t);
  const [id, member] = [await site.post("a"), await site.account("m")];
  await site.vote(id, "up", member);
  site.clock.now += 400 * DAY;
  assert.deepEqual(await site.vote(id, "down", member), { up: 0, down: 1 });
});

test("a removed note takes no votes", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a");
  await site.change("delete", id);
  await refuses(site.vote(id, "up"), "note_not_found");
});

test("an author's vote on their own note is answered and not counted", async (t) => {
  const site = await newSite(t);
  const author = await site.account("ada");
  const id = await site.post("a", "Mine", {}, author);
  await site.vote(id, "up", reader());
  assert.deepEqual(await site.vote(id, "up", author), { up: 1, down: 0 });
});

test("an anonymous author is known by their IP address, for a day", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a", "Mine", {}, reader());
  assert.deepEqual(await site.vote(id, "up", reader()), { up: 0, down: 0 });
  site.clock.now += DAY;
  assert.deepEqual(await site.vote(id, "up", reader()), { up: 1, down: 0 });
});
