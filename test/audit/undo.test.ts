import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { verifyLedger } from "../../src/ledger/verify.ts";
import { Refusal } from "../../src/refusal.ts";
import { DAY } from "../../src/system/time.ts";
import { manifestOf } from "../support/bundle.ts";
import { ADMIN, newSite, reader, refuses } from "../support/master.ts";

const oneOf = fc.constantFrom;
const id = fc.integer({ min: 1, max: 8 });
const page = oneOf("a", "b", "c");
const person = oneOf({ account: 2 }, { account: 3 }, reader(), reader("192.0.2.2"));
const verb = oneOf(
  "approve",
  "hold",
  "unflag",
  "delete",
  "reject",
  "restore",
  "pin",
  "unpin",
  "lock",
  "move",
);

const moderation = fc.oneof(
  fc.tuple(
    oneOf("hammer"),
    fc.record({
      handle: oneOf("ada", "192.0.2.1"),
      replies: fc.boolean(),
      except: fc.array(id, { maxLength: 2 }),
    }),
  ),
  fc.tuple(
    oneOf("note bulk"),
    fc.record({ verb, ids: fc.array(id, { minLength: 1, maxLength: 3 }), to: page }),
  ),
  fc.tuple(
    oneOf("votes void"),
    fc.oneof(fc.record({ note: id }), fc.record({ voter: oneOf("ada") })),
  ),
  fc.tuple(oneOf("page move"), fc.record({ from: page, to: page })),
  fc.tuple(oneOf("prune"), fc.constant({})),
);

const step = fc.oneof(
  fc.tuple(
    oneOf("post"),
    page,
    oneOf("A note"),
    fc.record({ replyTo: fc.option(id, { freq: 2 }) }),
    person,
  ),
  fc.tuple(oneOf("vote"), id, oneOf("up", "down", "down"), person),
  fc.tuple(oneOf("flag"), id, person),
  moderation.map(([name, values]) => ["do", name, { ...values, yes: true }]),
);

const orRefused = (attempt) =>
  attempt.catch((error) =>
    error instanceof Refusal ? { refused: error.message } : Promise.reject(error),
  );

test("a preview equals what is applied, and an undo gives the same page files byte for byte", (t) =>
  fc.assert(
    fc.asyncProperty(
      fc.array(step, { minLength: 20, maxLength: 30 }),
      fc.array(moderation, { minLength: 4, maxLength: 4 }),
      async (history, actions) => {
        const site = await newSite(t, { flags_to_hide: 2, prune_after_days: 0, prune_below: 0 });
        const people = [await site.account("ada"), await site.account("bob"), reader()];
        for (const each of [...people, ...people])
          await site.post(each.ip ? "a" : "b", "A note", {}, each);
        for (const [name, ...values] of history) await orRefused(site[name](...values));
        site.clock.now += 1;
        const files = async () => (await site.publish()) && manifestOf(site.bundle).tree;
        const queue = async () =>
          (await site.do("queue")).notes.map(({ id, flags }) => ({ id, flags }));

        for (const [name, values] of [["hammer", { handle: "bob" }], ...actions]) {
          const before = { files: await files(), queue: await queue(), revision: site.revision() };
          const { preview: _, ...previewed } = await orRefused(
            site.do(name, values, ADMIN, { preview: true }),
          );
          assert.equal(site.revision(), before.revision);
          const { action, ...applied } = await orRefused(site.do(name, { ...values, yes: true }));
          assert.deepEqual(applied, previewed);
          if (action === undefined) continue;

          const after = await files();
          const undone = await site.do("undo", { action, yes: true });
          assert.equal(await files(), before.files);
          assert.deepEqual(await queue(), before.queue);
          await site.do("undo", { action: undone.action, yes: true });
          assert.equal(await files(), after);
        }
        assert.deepEqual((await verifyLedger(site.master.ledger)).problems, []);
      },
    ),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 5) },
  ));

test("a later decision holds, until it is undone itself", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a");
  const undo = (action) => site.do("undo", { action, yes: true });
  const actions = [];
  for (const verb of ["delete", "restore", "delete"])
    actions.push((await site.do(`note ${verb}`, { id })).action);

  await refuses(undo(actions[0]), "conflict", /changed again/);
  for (const action of actions.toReversed()) await undo(action);
  assert.equal(site.note(id).status, "visible");
  await refuses(undo(actions[0]), "conflict", /undone already/);
});

test("only an act of moderation can be undone", async (t) => {
  const site = await newSite(t);
  await site.post("a");
  const undo = (action) => site.do("undo", { action, yes: true });
  await refuses(undo(2), "conflict", /posted a note.*note delete/);
  await refuses(undo(999), "not_found");
});

test("undoing an edit brings the earlier text back", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a", "First");
  const { action } = await site.do("note edit", { id, text: "Second" });
  await site.do("undo", { action, yes: true });
  assert.equal((await site.page("a")).notes[0].text, "First");
});

test("undoing a ban brings back the membership that it ended", async (t) => {
  const site = await newSite(t);
  const ada = await site.account("ada");
  await site.do("group add", { name: "g", approveRequests: true });
  await site.do("group join", { group: "g" }, ada);
  const { action } = await site.do("group role", { group: "g", handle: "ada", role: "banned" });
  await site.do("undo", { action, yes: true });
  assert.equal((await site.do("group show", { group: "g" }, ada)).yourRole, "member");
});

test("prune takes what is both old and voted down, and spares a pinned note", async (t) => {
  const site = await newSite(t);
  const voteDown = async (id, times) => {
    for (let n = 0; n < times; n++) await site.vote(id, "down", reader(`192.0.2.${n}`));
  };
  for (const times of [6, 5, 6]) await voteDown(await site.post("a"), times);
  await site.change("pin", 3);
  site.clock.now += 366 * DAY;
  await voteDown(await site.post("a"), 6);
  assert.deepEqual(
    (await site.do("prune", { yes: true })).notes.map(({ id }) => id),
    [1],
  );
});

test("prune with a limit takes the worst, and leaves the rest for next time", async (t) => {
  const site = await newSite(t, { prune_after_days: 0, prune_below: 0 });
  for (const times of [1, 3, 2]) {
    const id = await site.post("a");
    for (let n = 0; n < times; n++) await site.vote(id, "down", reader(`192.0.2.${n}`));
  }
  site.clock.now += DAY;
  const pruned = async () =>
    (await site.do("prune", { limit: 2, yes: true })).notes.map(({ id }) => id);
  assert.deepEqual(
    { firstTime: await pruned(), nextTime: await pruned() },
    { firstTime: [2, 3], nextTime: [1] },
  );
});
