import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { countNotes } from "../../src/notes/note.ts";
import { shippedStarter } from "../../src/spam/classifier/starter.ts";
import { DAY, SECOND } from "../../src/system/time.ts";
import { newSite, reader, writeFiles } from "../support/master.ts";
import { cli } from "../support/process.ts";
import { newServedSite } from "../support/server.ts";

const LONG = "These are eight or more words that say the same thing";
const reasonsOf = async (site, id) =>
  (await site.do("note show", { id })).findings.map(
    ({ verdict, reason }) => `${verdict}: ${reason}`,
  );

const ATTEMPTS = {
  links: [["http://a.example http://b.example http://example.com"], "it has 2 links"],
  repeats: [[LONG, `${LONG}!`, LONG.toUpperCase()], "it repeats note 1 and note 2"],
  bursts: [["1", "2", "3", "4"], "over 3 notes came from its IP address in 10 minutes"],
};

for (const [name, [texts, reason]] of Object.entries(ATTEMPTS)) {
  for (const { mode, does, ...expected } of [
    {
      mode: "on",
      does: "holds with a reason",
      status: "pending",
      reasons: [`hold: ${reason}`],
      held: 1,
    },
    {
      mode: "report",
      does: "only reports",
      status: "visible",
      reasons: [`report: ${reason}`],
      held: 0,
    },
    { mode: "off", does: "does nothing", status: "visible", reasons: [], held: 0 },
  ]) {
    test(`protect_${name} = "${mode}" ${does}`, async (t) => {
      const site = await newSite(t, { max_links: 1, burst_notes: 3, [`protect_${name}`]: mode });
      for (const text of texts) await site.post("a", text, {}, reader());
      const last = texts.length;
      assert.equal(site.note(last).status, expected.status);
      assert.deepEqual(await reasonsOf(site, last), expected.reasons);
      assert.equal(countNotes(site.db).pending, expected.held);
    });
  }
}

test("notes are limited by the hour", async (t) => {
  const site = await newServedSite(t, { notes_per_hour: 2, trust_proxy: ["127.0.0.1"] });
  await site.account("ada");
  const post = (ip, more) =>
    site.api(
      "POST",
      "/api/v1/notes",
      { page: "a", text: "Hello" },
      { "x-forwarded-for": ip, ...more },
    );

  await t.test("a flooder gets 429 with Retry-After", async () => {
    for (const _ of "12") assert.equal((await post("192.0.2.1")).status, 201);
    const { status, headers } = await post("192.0.2.1");
    assert.equal(status, 429);
    assert.equal(headers.get("retry-after"), "1800");
  });

  await t.test("another IP address, or an account on the same one, can still post", async () => {
    assert.equal((await post("192.0.2.2")).status, 201);
    assert.equal((await post("192.0.2.1", await site.bearer("ada"))).status, 201);
  });

  await t.test("the flooder can post after the wait", async () => {
    site.clock.now += 1800 * SECOND;
    assert.equal((await post("192.0.2.1")).status, 201);
  });
});

const numbered = (make) => Array.from({ length: 30 }, (_, n) => make(n));
const SPAM = numbered((n) => `Zorblax tonic ${n} restores ${n * 7} garden gnomes overnight`);
const GOOD = numbered((n) => `The function returns ${n} when the array has ${n * 3} keys`);

test("the filter follows the moderators' decisions", async (t) => {
  const site = await newSite(t, { protect_repeats: "off" });
  const spammer = await site.account("spammer");
  for (const text of GOOD) await site.post("a", text);
  site.clock.now += 8 * DAY;
  for (const text of SPAM) await site.post("a", text, {}, spammer);
  const judged = async () => {
    await site.master.spamChecks.filter.catchUp();
    const texts = [
      "Zorblax tonic restores garden gnomes overnight",
      "The array function returns its keys",
    ];
    const posts = texts.map((text) =>
      site.do("note add", { page: "a", text }, reader(), { preview: true }),
    );
    const [spam, good] = await Promise.all(posts);
    return { spam: spam.status, good: good.status };
  };
  const untrained = { spam: "visible", good: "visible" };
  const trained = { spam: "pending", good: "visible" };

  await t.test("at first it lets this spam through", async () => {
    assert.deepEqual(await judged(), untrained);
  });

  const { action } = await site.do("hammer", { handle: "spammer", yes: true });

  await t.test("it learns from the hammer", async () => {
    assert.deepEqual(await judged(), trained);
  });

  await t.test("it unlearns while the hammer is undone", async () => {
    const undone = await site.do("undo", { action, yes: true });
    assert.deepEqual(await judged(), untrained);
    await site.do("undo", { action: undone.action, yes: true });
    assert.deepEqual(await judged(), trained);
  });

  await t.test("it unlearns when the case is erased", async () => {
    await site.do("case erase", { id: action, yes: true });
    assert.equal(site.master.spamChecks.filter.model(), shippedStarter());
    assert.deepEqual(await judged(), untrained);
  });
});

test("spam train and spam evaluate take a labelled file", async (t) => {
  const site = await newSite(t);
  const rows = [...SPAM.map((text) => `"${text}";Spam`), ...GOOD.map((text) => `${text};good`)];
  writeFiles(site.folder, {
    labels: ["Text;LABEL", ...rows].join("\r\n"),
    wrong: "label,text\nmaybe,x\n",
  });
  const spam = async (verb, name = "labels") =>
    (await cli(t, ["--dir", site.dir, "--json", "spam", verb, join(site.folder, name)])).json;
  assert.match((await spam("train", "wrong")).error.message, /row 2: the label is "maybe"/);
  await spam("train");
  assert.deepEqual(await spam("evaluate"), {
    spam: 30,
    spamCaught: 30,
    good: 30,
    goodHeld: 0,
    goodRejected: 0,
  });
});
