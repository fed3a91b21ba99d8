import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { createProgram } from "../../src/cli/main.ts";
import { verifyLedger } from "../../src/ledger/verify.ts";
import { LIMITS } from "../../src/limits.ts";
import { MINUTE } from "../../src/system/time.ts";
import { exportLines } from "../../src/transfer/export.ts";
import { published } from "../support/bundle.ts";
import { newSite, reader, refuses, writeFiles } from "../support/master.ts";
import { docsPage, scan } from "../support/scan.ts";
import { jsonLines } from "./reading.ts";

const QUOTE = { exact: "Run the installer", prefix: "First: ", suffix: " as root" };
const FIX = "https://example.org/fix";
/** Its posts are queued, and nothing here delivers them. */
const WITH_HOOK = { webhooks: [{ url: "https://hook.invalid/", secret: "s".repeat(16) }] };

const linesOf = (site) =>
  [...exportLines(site.db, { format: "jsonl", feedback: true })].map((line) => JSON.parse(line));

function importLines(site, lines, options) {
  writeFiles(site.folder, { in: jsonLines(...lines) });
  return site.import("in", options);
}

/** What names an account, or an event of one master's ledger, does not go along. */
const portable = (value) =>
  JSON.parse(
    JSON.stringify(value, (key, each) => {
      if (key === "remarks") return each.map(({ id: _, ...remark }) => remark);
      return ["handle", "trusted", "origin"].includes(key) ? undefined : each;
    }),
  );

const stateOf = async (site) =>
  portable({
    pages: [await site.page("a"), await site.page("old")],
    inbox: (await site.do("inbox")).items.map(({ title: _, url: __, ...item }) => item),
  });

async function siteWithInbox(t) {
  const site = await newSite(t, { protect_bursts: "off" });
  const post = (text, more, page = "a") => site.post(page, text, more, reader());
  const question = await post("How?", { kind: "question" });
  await site.post("a", "Like so", { replyTo: await post("Me too", { replyTo: question }) });
  await site.do("note answer", { id: site.db.value("SELECT max(id) FROM notes") });
  await post("Why?", { kind: "question" });
  const resolved = await post("A typo", { kind: "correction", docsVersion: "2.1" });
  const dismissed = await post("Wrong", { kind: "correction" });
  const returned = await post("Not as root", { kind: "correction", quote: QUOTE });
  const dismissedLater = await post("Use sudo", { quote: QUOTE });
  await post("From long ago", {}, "old");

  site.clock.now += MINUTE;
  await site.do("note resolve", { id: resolved, url: FIX });
  for (const id of [dismissed, returned]) await site.do("note dismiss", { id });
  await scan(site, { "a.html": docsPage("A", "<p>All new words</p>") });
  await site.do("note dismiss", { id: dismissedLater });
  await site.do("page close", { pattern: "o*" });

  const say = (page, more, ip) => site.do("feedback add", { page, ...more }, reader(ip));
  await say("a", { helpful: true, text: "Good at first" }, "192.0.2.7");
  await say("a", { helpful: false, reason: "unclear" }, "192.0.2.7");
  await say("b", { helpful: false, text: "Dealt with" }, "192.0.2.8");
  await site.do("feedback dismiss", { page: "b" });
  return site;
}

test("all that writers work with goes through an export", async (t) => {
  const site = await siteWithInbox(t);
  const copy = await newSite(t, WITH_HOOK);
  await copy.do("user email", { handle: "admin", email: "admin@example.org" });
  const queued = () => ["notices", "outbox"].map((each) => copy.db.all(`SELECT * FROM ${each}`));
  const [lines, state, queuedBefore] = [linesOf(site), await stateOf(site), queued()];
  const { action, imported, feedback } = await importLines(copy, lines);

  await t.test("the pages and the inbox are the same", async () => {
    assert.deepEqual({ imported, feedback }, { imported: 9, feedback: 3 });
    assert.deepEqual(
      state.inbox.map(({ why }) => why),
      ["outdated", "question", "feedback"],
    );
    assert.deepEqual(await stateOf(copy), state);
  });

  await t.test("a second export equals the first", () => {
    assert.deepEqual(portable(linesOf(copy)), portable(lines));
  });

  await t.test("it does not say who gave feedback", () => {
    assert.doesNotMatch(JSON.stringify(lines), /network|account|192\.0\.2/);
  });

  await t.test("importing it again adds nothing, there or where it came from", async () => {
    for (const each of [copy, site]) assert.equal((await importLines(each, lines)).action, null);
    assert.equal((await importLines(site, linesOf(copy))).action, null);
  });

  await t.test("an undo empties the inbox and opens the page", async () => {
    assert.deepEqual((await copy.do("undo", { action, yes: true })).left, []);
    assert.deepEqual((await copy.do("inbox")).items, []);
    assert.deepEqual((await copy.do("page list")).rules, []);
    assert.ok(linesOf(copy).every(({ status }) => status === "removed"));
  });

  await t.test("importing it after the undo brings all of it back", async () => {
    await importLines(copy, lines);
    assert.deepEqual(await stateOf(copy), state);
  });

  await t.test("nobody is told, and the ledger verifies", async () => {
    assert.deepEqual(queued(), queuedBefore);
    assert.deepEqual((await verifyLedger(copy.master.ledger)).problems, []);
  });

  await t.test("a question keeps its answer when both take other ids", async () => {
    const busy = await newSite(t);
    for (const page of ["x", "y", "z"]) await busy.post(page);
    await importLines(busy, lines);
    const { notes } = await busy.page("a");
    const noteSaying = (words) => notes.find(({ text }) => text === words);
    assert.equal(noteSaying("How?").answeredBy, noteSaying("Like so").id);
  });

  await t.test("feedback goes along only when it is asked for, and never in CSV", async () => {
    async function exported(...options) {
      const { program, call } = createProgram();
      call.terminal.report = () => {};
      const file = join(site.folder, "out");
      await program.parseAsync(["--dir", site.dir, "export", file, ...options], { from: "user" });
      return readFileSync(file, "utf8");
    }
    assert.doesNotMatch(await exported(), /feedback/);
    assert.equal(await exported("--feedback"), jsonLines(...lines));
    await refuses(exported("--feedback", "--format", "csv"), "usage", /holds only notes/);
  });
});

const NOTE = {
  ...{ format: "mirrornotes/1", id: 1, page: "a", private: false, replyTo: null, author: null },
  ...{ handle: null, postedAt: "2030-01-01T00:00:00Z", status: "visible", reason: null },
  ...{ pinned: false, locked: false, up: 0, down: 0, markup: "markdown", text: "A note" },
  ...{ earlier: [], origin: null },
};
const FEEDBACK = {
  ...{ format: "mirrornotes-feedback/1", origin: "1:1", page: "a", private: false },
  ...{ givenAt: NOTE.postedAt, helpful: false, reason: null, text: "Unclear" },
  ...{ replaced: false, dismissed: false },
};
const numbered = (...notes) => notes.map((note, index) => ({ ...NOTE, id: index + 1, ...note }));

test("a line with a new field that no request could have made is skipped", async (t) => {
  const site = await newSite(t);
  const resolvedWith = (url) => ({ resolved: { at: NOTE.postedAt, url } });
  const over = (limit) => "x".repeat(limit + 1);
  const faulty = [
    resolvedWith("javascript:alert(1)"),
    resolvedWith("https://me:secret@example.org/"),
    { kind: "rant" },
    { quote: { exact: over(LIMITS.quoteLength) } },
    { quote: { exact: "a", prefix: over(LIMITS.contextLength) } },
    { quote: { exact: "a\0" } },
    { docsVersion: over(LIMITS.docsVersionLength) },
  ];
  const feedback = [{ text: over(LIMITS.detailsLength) }, { reason: "<b>" }, { page: "" }];
  const { imported, skipped } = await importLines(site, [
    ...numbered({}, ...faulty),
    ...feedback.map((each) => ({ ...FEEDBACK, ...each })),
  ]);
  assert.deepEqual({ imported, skipped }, { imported: 1, skipped: { bad_fields: 9, bad_page: 1 } });
});

test("a reply takes no kind or quote, and only a reply can be an answer", async (t) => {
  const site = await newSite(t);
  const reply = { replyTo: 1, kind: "correction", quote: QUOTE };
  await importLines(site, numbered({ kind: "question", answeredBy: 3 }, reply, {}));
  assert.equal(site.note(1).answer, null);
  assert.deepEqual([site.note(2).kind, site.note(2).sourceSeq], ["tip", null]);
});

test("a group's staff mark goes to the group of that name, and never to the site", async (t) => {
  const [site, copy] = [await newSite(t), await newSite(t)];
  const wes = await site.account("wes");
  for (const name of ["api", "guide"]) {
    await site.do("group add", { name, pages: [name] });
    await site.do("group role", { group: name, handle: "wes", role: "writer" });
    await site.post(name, `About the ${name}`, {}, wes);
  }
  await copy.do("group add", { name: "api", pages: ["api"] });
  await importLines(copy, [...linesOf(site), { ...NOTE, id: 9, staff: true, staffGroup: "site" }]);
  const isMarked = async (page) => (await copy.page(page)).notes[0].staff;
  assert.deepEqual(await Promise.all(["api", "guide", "a"].map(isMarked)), [true, false, false]);
});

test("an import closes only the pages that it names in public", async (t) => {
  const site = await newSite(t);
  await site.do("page close", { pattern: "reopened" });
  await site.do("page open", { pattern: "reopened" });
  const pages = [
    { page: "closed" },
    { page: "reopened" },
    { page: "operator*" },
    { page: "secret", private: true },
    { page: "spam", status: "removed" },
  ];
  await importLines(site, numbered(...pages.map((each) => ({ ...each, closed: true }))));
  assert.deepEqual((await site.do("page list")).rules, [
    { pattern: "closed", closed: true },
    { pattern: "reopened", closed: false },
  ]);
  await site.publish();
  assert.doesNotMatch(published(site.bundle, "site.json"), /secret/);
});

test("a private page's feedback is for the owners of a site that lacks its group", async (t) => {
  const [site, copy] = [await newSite(t), await newSite(t)];
  await site.do("group add", { name: "staff", pages: ["a"], private: true });
  await site.do("feedback add", { page: "a", helpful: false, text: "Secret" });
  await importLines(copy, linesOf(site));
  const textsFor = async (caller) =>
    (await copy.do("inbox", {}, caller)).items.map(({ text }) => text);
  assert.deepEqual(await textsFor(await copy.account("wes", "writer")), []);
  assert.deepEqual(await textsFor(await copy.account("olga", "owner")), ["Secret"]);
  assert.equal(linesOf(copy)[0].private, true);
});

test("an export that was laid out as an array keeps its private notes and feedback unseen", async (t) => {
  const site = await newSite(t);
  writeFiles(site.folder, { in: JSON.stringify([{ ...NOTE, private: true }, FEEDBACK], null, 2) });
  assert.equal((await site.import("in")).feedback, 1);
  assert.deepEqual((await site.page("a")).notes, []);
});

test("feedback does not become a note when it is read as plain JSON Lines", async (t) => {
  const { skipped } = await importLines(await newSite(t), [NOTE, FEEDBACK], { format: "jsonl" });
  assert.deepEqual(skipped, { not_a_note: 1 });
});

test("erased feedback stays erased when its import is undone and made again", async (t) => {
  const site = await newSite(t);
  const { action } = await importLines(site, [FEEDBACK]);
  await site.do("feedback erase", { id: site.revision(), yes: true });
  await site.do("undo", { action, yes: true });
  await importLines(site, [FEEDBACK], { rewrite: ["a=b"] });
  assert.deepEqual(linesOf(site), [
    { ...FEEDBACK, page: "b", text: null, givenAt: "2030-01-01T00:00:00.000Z" },
  ]);
});

test("notes that come back after an undo tell nobody, in any batch", async (t) => {
  const site = await newSite(t, WITH_HOOK);
  const overOneBatch = numbered(...Array(201).fill({}));
  const { action } = await importLines(site, overOneBatch);
  await site.do("undo", { action, yes: true });
  await importLines(site, overOneBatch);
  assert.deepEqual(site.db.all("SELECT * FROM outbox"), []);
});
