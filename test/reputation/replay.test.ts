import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { eventsWhere } from "../../src/core/actions.ts";
import { verifyLedger } from "../../src/ledger/verify.ts";
import { Refusal } from "../../src/refusal.ts";
import { balanceOf } from "../../src/reputation/stored-balances.ts";
import { newSite } from "../support/master.ts";

const oneOf = fc.constantFrom;
const HANDLES = ["ada", "bob", "cy"];
const who = fc.integer({ min: 0, max: 2 });
const id = fc.integer({ min: 1, max: 4 });
const kind = oneOf("up", "meh", "down");
const points = oneOf(0.5, 1, 3, 9);
const target = oneOf(...HANDLES, "note:1", "note:2", "note:3", "page:a", "group:site");

const step = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(oneOf("award"), fc.record({ target, kind, points }), who) },
  fc.tuple(
    oneOf("note add"),
    fc.record({
      page: oneOf("a"),
      text: oneOf("Text"),
      replyTo: fc.option(id, { nil: undefined }),
      points,
      opinion: kind,
    }),
    who,
  ),
  fc.tuple(
    oneOf("link add"),
    fc.record({
      from: oneOf(...HANDLES),
      kind: oneOf("friend"),
      to: oneOf(...HANDLES),
      points,
      opinion: kind,
    }),
    who,
  ),
  fc.tuple(oneOf("link approve", "link withdraw"), fc.record({ id }), who),
  fc.tuple(oneOf("note delete", "note restore", "note hold", "note approve"), fc.record({ id })),
  fc.tuple(
    oneOf("hammer", "user bonus"),
    fc.record({ handle: oneOf(...HANDLES), points, yes: oneOf(true) }),
  ),
  fc.tuple(oneOf("undo")),
  { weight: 2, arbitrary: fc.tuple(oneOf("ceremony"), fc.constant({})) },
);

/** Reads the ledger from the start, and fades everything that there is at every ceremony. */
function plainReplay(events) {
  const world = {
    accounts: new Map(),
    paid: new Map(),
    stakes: [],
    hidden: new Set(),
    links: new Set(),
    blocks: new Map(),
    minted: 0,
  };
  const counts = (stake) =>
    !stake.withdrawn &&
    !world.hidden.has(`held ${stake.note}`) &&
    !world.hidden.has(`removed ${stake.note}`) &&
    !world.hidden.has(`held ${stake.otherNote}`) &&
    !world.hidden.has(`removed ${stake.otherNote}`) &&
    (stake.link === null || world.links.has(stake.link)) &&
    ![...world.blocks.values()].some(({ account, active }) => active && account === stake.actor);
  const pointsOf = (holder) => {
    const sum = { up: 0, meh: 0, down: 0, ...world.paid.get(holder) };
    for (const share of world.stakes.filter(counts).flatMap(({ shares }) => shares))
      if (share.holder === holder) sum[share.kind] += share.points;
    return sum;
  };
  const mint = (holder, amount) => {
    world.paid.get(holder).meh += amount;
    world.accounts.get(holder).left = amount;
    world.minted += amount;
  };

  for (const { seq, actor, type, data } of events) {
    if (type === "account.created") {
      world.accounts.set(`account:${data.id}`, { bonus: 0 });
      world.paid.set(`account:${data.id}`, { up: 0, meh: 0 });
      mint(`account:${data.id}`, 10);
    } else if (type === "points.ceremony") {
      for (const balance of world.paid.values())
        Object.assign(balance, { up: balance.up * 0.97, meh: balance.meh * 0.97 });
      for (const share of world.stakes.flatMap(({ shares }) => shares)) share.points *= 0.97;
      world.minted *= 0.97;
      for (const [holder, { bonus }] of world.accounts) mint(holder, Math.min(100, 10 + bonus));
    } else if (data.payer) {
      const [{ up, meh, down }, account, paid] = [
        pointsOf(data.payer),
        world.accounts.get(data.payer),
        world.paid.get(data.payer),
      ];
      assert.ok(
        data.points <= Math.max(account.left, meh + Math.max(0, up - down)) + 1e-6,
        "overspent",
      );
      assert.ok(
        data.shares.every(({ holder }) => holder !== data.payer),
        "awarded to the payer",
      );
      const fromMeh = Math.min(data.points, Math.max(meh, account.left));
      Object.assign(paid, { meh: paid.meh - fromMeh, up: paid.up - (data.points - fromMeh) });
      account.left = Math.max(0, account.left - data.points);
      world.stakes.push({ ...data, seq, actor });
    } else if (type === "points.bonus")
      world.accounts.get(`account:${data.account}`).bonus += data.points;
    else if (type === "points.withdrawn")
      world.stakes.find((stake) => stake.seq === data.opinion).withdrawn = data.withdrawn;
    else if (type === "block.added") world.blocks.set(seq, { account: data.account, active: true });
    else if (type === "block.switched") world.blocks.get(data.block).active = data.active;
    else if (type === "link.saved")
      world.links[data.sourceApproved && data.targetApproved && !data.deleted ? "add" : "delete"](
        data.id,
      );
    else if (/^note\.(held|removed)/.test(type)) world.hidden.add(`${type.slice(5)} ${data.id}`);
    else if (/^note\.(approved|restored)/.test(type))
      world.hidden.delete(`${type.endsWith("approved") ? "held" : "removed"} ${data.id}`);
  }
  const dormant = world.stakes
    .filter((stake) => !counts(stake))
    .flatMap(({ shares }) => shares)
    .reduce((sum, share) => sum + share.points, 0);
  return { pointsOf, minted: world.minted, dormant };
}

test("lazily faded points equal a plain replay, and none come from nowhere", (t) =>
  fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 40, maxLength: 70 }), async (steps) => {
      const site = await newSite(t);
      const people = [];
      for (const handle of HANDLES) people.push(await site.account(handle));
      for (const each of people) await site.post("a", "Text", {}, each);
      let action = 0;
      for (const [name, values = { action, yes: true }, person] of steps) {
        const result = await site
          .do(name, values, people[person])
          .catch((error) => assert.ok(error instanceof Refusal, error));
        action = result?.action ?? action;
      }

      const { pointsOf, minted, dormant } = plainReplay(eventsWhere(site.db, "1 ORDER BY seq", {}));
      let total = 0;
      for (const holder of site.db.column("SELECT DISTINCT holder FROM purses")) {
        const [cached, plain] = [balanceOf(site.db, holder), pointsOf(holder)];
        for (const kind of ["up", "meh", "down"]) {
          assert.ok(
            Math.abs(cached[kind] - plain[kind]) < 1e-6,
            `${holder} has ${cached[kind]} ${kind}, not ${plain[kind]}`,
          );
          total += cached[kind];
        }
      }
      assert.ok(
        Math.abs(total + dormant - minted) < 1e-6,
        `${total} + ${dormant} is not ${minted}`,
      );
      assert.deepEqual((await verifyLedger(site.master.ledger)).problems, []);
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 20) },
  ));
