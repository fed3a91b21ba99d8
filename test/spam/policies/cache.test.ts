import assert from "node:assert/strict";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { Issuer } from "../../../src/ledger/issuer.ts";
import { verifyLedger } from "../../../src/ledger/verify.ts";
import { expireIps } from "../../../src/privacy/expiry.ts";
import { Refusal } from "../../../src/refusal.ts";
import { PolicyCache } from "../../../src/spam/policies/cache.ts";
import { checkSuspects } from "../../../src/spam/policies/existing.ts";
import {
  NO_MATCHES,
  withListChanges,
  withMatches,
  withPolicies,
} from "../../../src/spam/policies/snapshots.ts";
import { DAY } from "../../../src/system/time.ts";
import { eventually, newSite, reader } from "../../support/master.ts";

const oneOf = fc.constantFrom;
const id = fc.integer({ min: 1, max: 8 });
const text = fc
  .array(oneOf("buy", "now", "PILLS", ",", "http://a.spam.example", "good"), {
    minLength: 1,
    maxLength: 4,
  })
  .map((words) => words.join(" "));
const rule = oneOf(
  ["word", "pills"],
  ["word", "buy now"],
  ["word", "buy"],
  ["domain", "spam.example"],
  ["domain", "a.spam.example"],
  ["address", "192.0.2.0/24"],
  ["email", "*@b.example"],
  ["account", "ada"],
);
const step = fc.oneof(
  fc.tuple(oneOf("post"), text, oneOf(reader(), reader("198.51.100.1"), { account: 2 })),
  fc.tuple(
    oneOf("add"),
    rule,
    oneOf("hold", "hold", "allow"),
    oneOf("local", "other"),
    oneOf(true, true, false),
  ),
  fc.tuple(oneOf("edit"), id, text),
  fc.tuple(oneOf("remove", "erase", "undo", "age", "email"), id),
);

test("each issuer's deltas give what working it out from nothing does", (t) =>
  fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 40 }), async (steps) => {
      const site = await newSite(t);
      await site.account("ada");
      const { cache } = site.master.spamChecks;
      const followed = [
        [cache.list("local"), withListChanges],
        [cache.list("other"), withListChanges],
        [cache.combined, withPolicies],
        [cache.matches(), withMatches],
      ];
      const plain = (revision) =>
        revision.toJS ? revision.toJS() : Object.values(revision).map((map) => map.toJS());
      const faults = [];
      for (const [issuer, revise] of followed) {
        issuer.listen(
          (next, previous, delta) =>
            isDeepStrictEqual(plain(revise(previous, delta)), plain(next)) || faults.push(delta),
        );
      }

      let last = 0;
      const actions = {
        post: (text, caller) => site.post("a", text, {}, caller),
        add: ([kind, value], verdict, list, yes) =>
          site.do("policy add", { kind, value, do: verdict, list, yes }),
        edit: (id, text) => site.do("note edit", { id, text }),
        remove: (id) => site.do("policy remove", { ids: [id], yes: true }),
        erase: (id) => site.do("note erase", { id, yes: true }),
        undo: () => site.do("undo", { action: last, yes: true }),
        email: (n) => site.do("user email", { handle: "ada", email: `ada@${"ab"[n % 2]}.example` }),
        age() {
          site.clock.now += 31 * DAY;
          return site.run(expireIps);
        },
      };
      for (const [name, ...values] of steps) {
        last =
          (
            await actions[name](...values).catch((error) =>
              assert.ok(error instanceof Refusal, error),
            )
          )?.action ?? last;
        const fresh = new PolicyCache({
          db: site.db,
          revisions: new Issuer(),
          refresh() {},
        });
        const everything = {
          notes: new Set(site.db.column("SELECT id FROM notes")),
          accounts: new Set([1, 2]),
        };
        const scanned = withMatches(
          NO_MATCHES,
          checkSuspects(site.db, fresh.combined.current, everything),
        );
        const expected = [fresh.list("local"), fresh.list("other"), fresh.combined].map(
          ({ current }) => current,
        );
        assert.deepEqual(
          followed.map(([issuer]) => plain(issuer.current)),
          [...expected, scanned].map(plain),
        );
      }
      assert.deepEqual([faults, (await verifyLedger(site.master.ledger)).problems], [[], []]);
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 15) },
  ));

test("an old revision is not kept alive", async (t) => {
  setFlagsFromString("--expose-gc");
  const site = await newSite(t);
  const add = (value) => site.do("policy add", { kind: "word", value, do: "hold", yes: true });
  await add("one");
  const { cache } = site.master.spamChecks;
  const old = [new WeakRef(cache.combined.current), new WeakRef(cache.list("local").current)];
  await add("two");
  await eventually(() => {
    runInNewContext("gc")();
    assert.deepEqual(
      old.map((each) => each.deref()),
      [undefined, undefined],
    );
  });
});
