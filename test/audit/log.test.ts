import assert from "node:assert/strict";
import { test } from "node:test";

import { DAY } from "../../src/system/time.ts";
import { newSite, reader, refuses } from "../support/master.ts";

test("the log reads as sentences, by action, person, note and kind", async (t) => {
  const site = await newSite(t);
  const max = await site.account("max", "moderator");
  for (const page of "ab") await site.post(page, "A note", {}, reader());
  await site.vote(1, "up", reader("192.0.2.2"));
  const { action } = await site.do(
    "note bulk",
    { verb: "delete", ids: [1, 2], reason: "spam" },
    max,
  );
  await site.do("undo", { action, yes: true });
  const read = async (filter) =>
    (await site.do("log", filter)).entries.map(({ sentence }) => sentence);

  assert.deepEqual((await read({})).slice(0, 3), [
    `@admin undid action ${action}. It was: @max removed note 1 (spam).`,
    "@max removed note 1 (spam).",
    "A reader posted note 2 on b.",
  ]);
  assert.deepEqual(await read({ person: "max", kind: "note" }), [
    "@max removed note 2 (spam).",
    "@max removed note 1 (spam).",
  ]);
  assert.deepEqual(await read({ note: 1, kind: "vote" }), ["A reader voted note 1 up."]);
  await refuses(read({ kind: "nope" }), "invalid_request", /note\.removed/);
});

/** One change a day, from 2030-05-10 on. */
async function siteWithFiveDays(t) {
  const site = await newSite(t);
  const days = [
    () => site.post("a", "First"),
    () =>
      Promise.all([
        site.do("note edit", { id: 1, text: "Second" }),
        site.vote(1, "up"),
        site.post("a", "Other"),
      ]),
    () => site.do("note move", { id: 2, to: "b" }),
    () => site.do("page move", { from: "a", to: "c" }),
    () => site.change("delete", 1),
  ];
  for (const day of days) {
    await day();
    site.clock.now += DAY;
  }
  return site;
}

test("a page is shown as it stood, through edits, votes, moves and removals", async (t) => {
  const site = await siteWithFiveDays(t);
  const notesOn = async (at) =>
    (await site.do("page past", { page: "a", at })).notes.map(({ text, up }) => ({ text, up }));
  const edited = { text: "Second", up: 1 };
  assert.deepEqual(await notesOn("2030-05-09"), [], "before the first note");
  assert.deepEqual(await notesOn("2030-05-10"), [{ text: "First", up: 0 }]);
  assert.deepEqual(await notesOn("2030-05-11"), [{ text: "Other", up: 0 }, edited]);
  assert.deepEqual(await notesOn("2030-05-12"), [edited], "after the other note moved away");
  assert.deepEqual(await notesOn("2030-05-13"), [edited], "after the page moved");
  assert.deepEqual(await notesOn("2030-05-14"), [], "after the removal");
});

test("the dashboard counts notes and removals by day", async (t) => {
  const { activity } = await (await siteWithFiveDays(t)).do("dashboard");
  const busyDays = activity
    .filter(({ notes, removals }) => notes + removals > 0)
    .map(({ period, notes, removals }) => ({ day: period, notes, removals }));
  assert.deepEqual(busyDays, [
    { day: "2030-05-10", notes: 1, removals: 0 },
    { day: "2030-05-11", notes: 1, removals: 0 },
    { day: "2030-05-14", notes: 0, removals: 1 },
  ]);
  assert.equal(activity.at(-1).period, "2030-05-15", "the list goes on to today");
});

test("the log tells a new group from a change, and names the settings that changed", async (t) => {
  const site = await newSite(t);
  await site.do("group add", { name: "staff" });
  await site.do("group set", { group: "staff", pages: ["hr/*"], private: true });
  const { entries } = await site.do("log", { kind: "group.saved" });
  const [changed, added] = entries.map(({ sentence }) => sentence);
  assert.equal(added, "@admin added the group staff.");
  assert.equal(changed, "@admin changed the group staff (private, pages).");
});
