import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { verifyLedger } from "../src/ledger/verify.ts";
import { pull } from "../src/mirror/pull.ts";
import { flagNote } from "../src/moderation/flags.ts";
import { movePages } from "../src/notes/move-pages.ts";
import { editNote } from "../src/notes/versions.ts";
import { Refusal } from "../src/refusal.ts";
import { DAY } from "../src/system/time.ts";
import { importNotes } from "../src/transfer/import/import.ts";
import { contentsOf, manifestOf } from "./support/bundle.ts";
import { ADMIN, NOON, newSite, reader, writeFiles } from "./support/master.ts";

const page = fc.constantFrom("a", "b", "c/d");
const id = fc.integer({ min: 1, max: 6 });
const text = fc.stringMatching(/^[a-z*` ]{1,8}$/);
const caller = fc.constantFrom(ADMIN, reader("192.0.2.1"), reader("192.0.2.2"), reader("::2"));
const oneOf = fc.constantFrom;

const STEPS = {
  post: [4, page, text, fc.option(id, { freq: 2 }), caller],
  vote: [5, id, oneOf("up", "down", "down", "none"), caller],
  change: [3, oneOf("delete", "restore", "approve", "pin", "unpin"), id],
  edit: [1, id, text],
  group: [
    3,
    oneOf("g", "h"),
    fc.subarray(["a", "b", "c/*", "e"]),
    fc.boolean(),
    oneOf("", "About"),
  ],
  link: [
    4,
    id,
    oneOf(["on-page", "a"], ["on-page", "e"], ["pinned-in", "g"], ["pinned-in", "site"]),
  ],
  decide: [1, oneOf("approve", "withdraw", "delete"), id],
  flag: [1, id, caller],
  move: [2, oneOf("a", "b", "c/*"), oneOf("a", "b", "c/d", "e")],
  import: [1, id, page, fc.integer({ min: -2, max: 2 })],
  wait: [2, oneOf(-1, 0.3, 0.6, 1, 2)],
  configure: [1, oneOf({ sort: "rating" }, { review_anonymous: true }, { title: "T" })],
  publish: [4, fc.boolean()],
};

const step = fc.oneof(
  ...Object.entries(STEPS).map(([name, [weight, ...values]]) => ({
    weight,
    arbitrary: fc.tuple(fc.constant(name), ...values),
  })),
);

const actionsOn = (site, dest) => ({
  ...site,
  post: (page, text, replyTo, caller) => site.post(page, text, { replyTo }, caller),
  edit: (id, text) => site.run((context) => editNote(context, { id, text })),
  flag: (id, caller) => site.run((context) => flagNote(context, id, { reason: "spam" }), caller),
  move: (from, to) => site.run((context) => movePages(context, { from, to })),
  group(name, pages, isPrivate, description) {
    const settings = { pages, private: isPrivate, description };
    return site
      .do("group set", { group: name, ...settings })
      .catch(() => site.do("group add", { name, ...settings }));
  },
  link: (id, [kind, to]) => site.do("link add", { from: String(id), kind, to }),
  decide: (verb, id) => site.do(`link ${verb}`, { id }),
  import(id, page, days) {
    writeFiles(site.folder, { in: `${id}|${page}|0|${(NOON + days * DAY) / 1000}|n|eA==|1|${id}` });
    const run = (command, options) => site.master.run(ADMIN, command, options);
    return importNotes({ path: join(site.folder, "in"), run, onSkipped: assert.fail });
  },
  wait(days) {
    site.clock.now += Math.round(days * DAY);
  },
  async publish(compact) {
    await site.publish({ compact });
    await pull({ source: site.bundle, dest });
  },
});

test("after any commands, a replay equals the live state and incremental equals full", (t) =>
  fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 25, maxLength: 50 }), async (steps) => {
      const site = await newSite(t);
      const [followed, fresh] = [join(site.folder, "followed"), join(site.folder, "fresh")];
      const actions = actionsOn(site, followed);
      for (const [name, ...values] of [...steps, ["publish", false]]) {
        try {
          await actions[name](...values);
        } catch (error) {
          if (name === "publish" || !(error instanceof Refusal)) throw error;
        }
      }
      assert.deepEqual((await verifyLedger(site.master.ledger)).problems, []);

      const incremental = manifestOf(site.bundle).tree;
      await site.master.rebuild(ADMIN);
      assert.equal(manifestOf(site.bundle).tree, incremental);
      await pull({ source: site.bundle, dest: fresh });
      const files = (folder) => ({ ...contentsOf(folder), "manifest.json": "" });
      assert.deepEqual(files(followed), files(fresh));
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 6) },
  ));
