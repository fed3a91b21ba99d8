import assert from "node:assert/strict";
import { test } from "node:test";
import { DAY, MINUTE } from "../../src/system/time.ts";
import { newMails } from "../support/mail.ts";
import { ADMIN, newSite, reader, refuses } from "../support/master.ts";

const FIX = "https://git.example/pull/7";

const listed = async (site, caller = ADMIN) =>
  (await site.do("inbox", {}, caller)).items.map(({ id, page, why }) => `${why} ${id ?? page}`);
const undo = (site, { action }, caller = ADMIN) => site.do("undo", { action, yes: true }, caller);
const shown = async (site, page, id) =>
  (await site.page(page)).notes.find((note) => note.id === id);
const answer = (site, page, helpful, from, more = {}) =>
  site.do("feedback add", { page, helpful, ...more }, reader(`192.0.2.${from}`));

async function writerOf(site, group, handle) {
  const caller = await site.account(handle, "member", `${handle}@example.org`);
  await site.do("group role", { group, handle, role: "writer" });
  return caller;
}

test("the inbox lists what asks for a writer, and nothing else", async (t) => {
  const site = await newSite(t, { tracker_url: "https://git.example/new?labels=docs" });
  const post = (text, more) => site.post("a", text, more, reader());
  const [tip, liked] = [await post("A tip"), await post("A good tip")];
  const question = await post("How?", { kind: "question" });
  const correction = await post("It is seconds & not ms", { kind: "correction", quote: "in ms" });
  await site.change("hold", await post("Held", { kind: "correction" }));
  for (const n of [2, 3, 4]) await site.vote(liked, "up", reader(`192.0.2.${n}`));
  await site.flag(tip, reader("192.0.2.5"), { reason: "outdated" });
  await answer(site, "b", false, 1, { text: "No example" });
  await answer(site, "c", true, 1);

  assert.deepEqual(await listed(site), [
    `correction ${correction}`,
    `outdated ${tip}`,
    `question ${question}`,
    "feedback b",
    `tip ${liked}`,
  ]);

  await t.test("an item opens an issue that is filled in", async () => {
    const { searchParams } = new URL((await site.do("inbox")).items[0].issueUrl);
    assert.equal(searchParams.get("labels"), "docs");
    assert.match(searchParams.get("body"), /#note-4\n\n> in ms\n\nIt is seconds & not ms$/);
  });

  await t.test("each note can be dismissed, and that can be undone", async () => {
    const before = await listed(site);
    const actions = [];
    for (const id of [correction, tip, question, liked])
      actions.push(await site.do("note dismiss", { id }));
    actions.push(await site.do("feedback dismiss", { page: "b" }));
    assert.deepEqual(await listed(site), []);
    for (const action of actions) await undo(site, action);
    assert.deepEqual(await listed(site), before);
  });
});

test("flags that say outdated hide nothing, stay out of the queue, and shield nothing once dismissed", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a");
  const flagBy = async (reason, senders) => {
    for (const n of senders) await site.flag(id, reader(`192.0.2.${n}`), { reason });
  };
  await flagBy("outdated", [1, 2, 3, 4]);
  assert.deepEqual([site.note(id).status, (await site.do("queue")).total], ["visible", 0]);
  await site.do("note dismiss", { id });
  await flagBy("spam", [5, 6, 7]);
  assert.equal(site.note(id).status, "pending");
});

test("resolving a note", async (t) => {
  const site = await newSite(t);
  const ada = await site.account("ada", "member", "ada@example.org");
  const wanda = await writerOf(site, "site", "wanda");
  const id = await site.post("a", "A typo", { kind: "correction" }, ada);
  const standing = async () => (await site.do("points", { target: "ada" })).standing;
  const resolved = await site.do("note resolve", { id, url: FIX }, wanda);

  await t.test("keeps the words that its author is thanked for", async () => {
    await refuses(site.do("note edit", { id, text: "Buy pills" }, ada), "conflict", /led to a fix/);
  });

  await t.test("marks it for readers, and keeps it on its author's profile", async () => {
    assert.deepEqual((await shown(site, "a", id)).resolved, {
      at: "2030-05-10T12:00:00.000Z",
      url: FIX,
    });
    assert.deepEqual(await listed(site), []);
    assert.equal((await site.do("user show", { handle: "ada" })).notes[0].id, id);
  });

  await t.test("thanks and rewards its author once, although its link is changed", async () => {
    const relinked = await site.do("note resolve", { id, url: `${FIX}/files` }, wanda);
    const mails = await newMails(site);
    assert.deepEqual(
      mails.map(({ to }) => to),
      ["ada@example.org"],
    );
    assert.equal(mails[0].text.match(/led to a fix/g).length, 1);
    assert.equal(await standing(), 5);
    await undo(site, relinked, wanda);
    assert.deepEqual([site.note(id).resolvedUrl, await standing()], [FIX, 5]);
    assert.deepEqual(await newMails(site), []);
  });

  await t.test("is undone by the writer, points and all, and redone", async () => {
    const undone = await undo(site, resolved, wanda);
    assert.deepEqual([await listed(site), await standing()], [[`correction ${id}`], 0]);
    await undo(site, undone, wanda);
    assert.deepEqual([await listed(site), await standing()], [[], 5]);
  });

  await t.test("earns nothing for one's own note", async () => {
    await site.do("note resolve", { id: await site.post("a", "Mine", {}, wanda) }, wanda);
    assert.equal((await site.do("points", { target: "wanda" })).standing, 0);
  });

  await t.test("takes no link but a plain web address", async () => {
    for (const url of ["javascript:alert(1)", "pull/7", "https://me:secret@git.example/"])
      await refuses(site.do("note resolve", { id, url }), "invalid_request", /http or https URL/);
  });
});

test("a writer works within their groups, and moderates nothing", async (t) => {
  const site = await newSite(t);
  await site.do("group add", { name: "guide", pages: ["guide/*"] });
  const wanda = await writerOf(site, "guide", "wanda");
  const [own, other] = [
    await site.post("guide/a", "One", { kind: "correction" }, reader()),
    await site.post("api", "Two", { kind: "correction" }, reader()),
  ];
  await answer(site, "guide/without-notes", false, 1);
  await answer(site, "api", false, 1);

  assert.deepEqual(await listed(site, wanda), [
    `correction ${own}`,
    "feedback guide/without-notes",
  ]);
  await refuses(site.do("note resolve", { id: other }, wanda), "forbidden");
  await refuses(undo(site, await site.do("note resolve", { id: other }), wanda), "forbidden");
  await refuses(site.change("delete", own, wanda), "forbidden");
  await refuses(undo(site, await site.do("note pin", { id: own }), wanda), "forbidden");

  await t.test("their badge shows only on their group's pages", async () => {
    const id = await site.post("guide/a", "From the team", {}, wanda);
    assert.equal((await shown(site, "guide/a", id)).staff, true);
    assert.equal(
      (await shown(site, "api", await site.post("api", "Mine", {}, wanda))).staff,
      false,
    );
    await site.do("note move", { id, to: "api" });
    assert.equal((await shown(site, "api", id)).staff, false);
  });
});

test("a long quote gives way to the reader's own words in a support URL", async (t) => {
  const site = await newSite(t, { support_url: "https://forum.example/new" });
  const draft = { kind: "question", quote: "长".repeat(460) };
  await assert.rejects(site.post("a", "Why?\nMy own words", draft, reader()), ({ message }) => {
    const body = new URL(message.replace(/.* /, "")).searchParams.get("body");
    assert.match(body, /\n> 长+…\n\nWhy\?\nMy own words$/);
    return true;
  });
});

test("a question", async (t) => {
  const site = await newSite(t);
  const asker = { ...reader(), noteSecret: "s".repeat(32) };
  const id = await site.post("a", "How?", { kind: "question" }, asker);
  const reply = await site.post("a", "Like so", { replyTo: id }, reader("192.0.2.2"));

  await t.test("is answered when its asker says so, and not when a stranger does", async () => {
    await refuses(site.do("note answer", { id: reply }, reader("192.0.2.2")), "forbidden");
    assert.deepEqual(await listed(site), [`question ${id}`]);
    await site.do("note answer", { id: reply }, asker);
    assert.deepEqual([(await shown(site, "a", id)).answeredBy, await listed(site)], [reply, []]);
  });

  await t.test("is open again once its answer is removed, until staff reply", async () => {
    await site.change("delete", reply);
    assert.deepEqual(await listed(site), [`question ${id}`]);
    const official = await site.post("a", "See the guide", { replyTo: id });
    assert.equal((await shown(site, "a", id)).answeredBy, official);
  });
});

test("feedback", async (t) => {
  const site = await newSite(t, { human_check: true });
  const feedback = async () => (await site.do("inbox")).items[0]?.feedback;

  await t.test("counts once for each reader and day, with the last answer", async () => {
    await answer(site, "a", true, 1);
    await answer(site, "a", false, 1);
    await answer(site, "a", false, 1, { reason: "unclear" });
    const reasons = [{ reason: "unclear", count: 1 }];
    assert.deepEqual(await feedback(), { yes: 0, no: 1, reasons, remarks: [] });
    site.clock.now += DAY + MINUTE;
    await answer(site, "a", false, 1);
    assert.equal((await feedback()).no, 2);
  });

  await t.test("needs the human check for a text", async () => {
    await refuses(answer(site, "a", false, 2, { text: "Buy pills" }), "human_check_needed");
  });

  await t.test("follows its page to a new key", async () => {
    await site.post("a");
    await site.do("page move", { from: "a", to: "b" });
    assert.deepEqual(await listed(site), ["feedback b"]);
  });

  await t.test("shares the hourly limit of votes, and can be switched off", async () => {
    site.configure({ votes_per_hour: 1 });
    await answer(site, "c", true, 3);
    await refuses(answer(site, "d", true, 3), "rate_limited");
    site.configure({ feedback: false });
    await refuses(answer(site, "c", true, 4), "feedback_off");
  });
});
