import assert from "node:assert/strict";
import { test } from "node:test";
import { newSite, reader } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";
import { find, mainText, textsIn } from "../support/shown.ts";
import { signedIn } from "../support/visitor.ts";

const stranger = (n) => reader(`192.0.2.${n}`);

test("the suggestion goes by the weight of the evidence", async (t) => {
  const site = await newSite(t, { flags_to_hide: 0 });
  const CASES = [
    // Up votes, down votes, each flag's reason, and what is suggested.
    [15, 0, ["duplicate"], "unflag"],
    [2, 0, ["spam"], "unflag"],
    [15, 0, ["spam", "spam", "abusive"], "delete"],
    [0, 0, ["duplicate"], "unflag"],
    [0, 0, ["duplicate", "duplicate"], "delete"],
    [0, 4, ["duplicate"], "delete"],
    [0, 0, ["spam"], "delete"],
    [0, 0, ["wrong-page"], "move"],
    [15, 0, ["wrong-page"], "unflag"],
  ];
  for (const [index, [up, down, reasons, verb]] of CASES.entries()) {
    const id = await site.post(`page${index}`, `Note ${index}`, {}, stranger(200 + index));
    for (let n = 0; n < up + down; n++) await site.vote(id, n < up ? "up" : "down", stranger(n));
    for (const [n, reason] of reasons.entries())
      await site.flag(id, stranger(100 + 10 * index + n), { reason });
    const [{ suggestion }] = (await site.do("queue", { page: `page${index}` })).notes;
    assert.equal(suggestion.verb, verb, `+${up} -${down}, flagged as ${reasons}`);
  }
});

test("the queue's page", async (t) => {
  const site = await newServedSite(t);
  const lines = Array.from({ length: 80 }, (_, n) => `Line ${n}.`).join("\n\n");
  const long = await site.post("guide/a", lines, {}, stranger(1));
  const spam = await site.post("api", "Cheap pills", {}, stranger(2));
  const parent = await site.post("guide/b", "How do I start?", {}, stranger(3));
  const reply = await site.post("guide/b", "Run it twice", { replyTo: parent }, stranger(4));
  await site.flag(long, stranger(5), { reason: "duplicate" });
  await site.flag(spam, stranger(6), { reason: "spam" });
  await site.change("hold", reply);
  const admin = await signedIn(site, "admin");
  const listed = async (query) =>
    find(await admin.open(`/admin?${query}`), "[id^=note-]")
      .map(({ attribs }) => Number(attribs.id.slice(5)))
      .sort();

  await t.test("is filtered by state, reason and page", async () => {
    assert.deepEqual(await listed("only=held"), [reply]);
    assert.deepEqual(await listed("only=flagged"), [long, spam]);
    assert.deepEqual(await listed("reason=spam"), [spam]);
    assert.deepEqual(await listed("page=guide/*"), [long, reply]);
    assert.deepEqual(await listed("only=held&page=api"), []);
    assert.match(mainText(admin), /No note matches/);
  });

  await admin.open("/admin");

  await t.test("shows a long note whole, and what a reply answers", () => {
    assert.match(textsIn(admin, `#note-${long} > .mn-body`)[0], /Line 0.*Line 79/);
    assert.match(textsIn(admin, `#note-${reply} .mn-parent`)[0], /How do I start/);
  });

  await t.test("never gives a removal the look of the main button", () => {
    assert.deepEqual(textsIn(admin, `#note-${long} .mn-inline .mn-primary`), ["Keep a"]);
    assert.deepEqual(textsIn(admin, `#note-${spam} .mn-inline .mn-primary`), []);
    assert.deepEqual(textsIn(admin, `#note-${spam} .mn-removing .mn-danger`), [
      "Spam s",
      "Remove d",
    ]);
  });

  await t.test("takes a reply to a held note, which approves it", async () => {
    await admin.press("Approve and reply", { text: "Once is enough" });
    const { notes } = await site.page("guide/b");
    assert.deepEqual(
      notes.map(({ text, replyTo }) => [text, replyTo]),
      [
        ["How do I start?", null],
        ["Run it twice", parent],
        ["Once is enough", reply],
      ],
    );
  });

  await t.test("asks again before it overrules a colleague", async () => {
    const mia = await site.account("mia", "moderator");
    await admin.open("/admin?reason=spam");
    await site.do("note unflag", { id: spam }, mia);
    await admin.press("Spam");
    assert.match(
      textsIn(admin, "[role=alert]")[0],
      /Someone else has decided.*@mia: Flags dismissed/,
    );
    assert.equal(site.note(spam).status, "visible");
    await admin.press("Confirm", { reason: "spam" });
    assert.equal(site.note(spam).status, "removed");
  });

  await t.test("says so in a sentence when no note was chosen", async () => {
    await (await admin.open("/admin")).press("Apply", { verb: "approve" });
    assert.match(mainText(admin), /Choose at least one note\. Go back$/);
  });

  await t.test("has one card for a run from one source, which one undo brings back", async () => {
    const run = [];
    for (const n of [1, 2, 3]) run.push(await site.post(`p${n}`, `Offer ${n}`, {}, stranger(9)));
    await site.do("note bulk", { verb: "hold", ids: run });
    await admin.open("/admin?only=held");
    assert.deepEqual(textsIn(admin, "article h2"), ["3 notes from one source"]);
    await admin.press("Remove those ticked", { ids: run.slice(0, 2) });
    const statuses = () => run.map((id) => site.note(id).status);
    assert.deepEqual(statuses(), ["removed", "removed", "pending"]);
    await admin.press("Undo");
    assert.deepEqual(statuses(), ["pending", "pending", "pending"]);
  });
});
