import assert from "node:assert/strict";
import { test } from "node:test";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { Issuer } from "../../../src/ledger/issuer.ts";
import { verifyLedger } from "../../../src/ledger/verify.ts";
import { expireIps } from "../../../src/privacy/expiry.ts";
import { Refusal } from "../../../src/refusal.ts";
import { PolicyCache } from "../../../src/spam/policies/cache.ts";
import { checkSuspects } from "../../../src/spam/policies/existing.ts";
import { NO_MATCHES, withMatches } from "../../../src/spam/policies/snapshots.ts";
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

test("a cache that follows the ledger holds what a new one works out", (t) =>
  fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 40 }), async (steps) => {
      const site = await newSite(t);
      await site.account("ada");
      const cache = site.master.spamChecks.policies;
      cache.matches();
      const plain = (snapshot) => Object.values(snapshot).map((map) => map.toJS());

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
        const policies = fresh.asSeenBy(site.db);
        const scanned = withMatches(NO_MATCHES, checkSuspects(site.db, policies, everything));
        assert.deepEqual(plain(cache.asSeenBy(site.db)), plain(policies));
        assert.deepEqual(plain(cache.matches()), plain(scanned));
      }
      assert.deepEqual((await verifyLedger(site.master.ledger)).problems, []);
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 15) },
  ));

test("an old snapshot is not kept alive", async (t) => {
  setFlagsFromString("--expose-gc");
  const site = await newSite(t);
  const add = (value) => site.do("policy add", { kind: "word", value, do: "hold", yes: true });
  await add("one");
  const old = new WeakRef(site.master.spamChecks.policies.asSeenBy(site.db));
  await add("two");
  await eventually(() => {
    runInNewContext("gc")();
    assert.equal(old.deref(), undefined);
  });
});
