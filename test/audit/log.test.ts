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

test("a page is shown as it stood, through edits, votes, moves and removals", async (t) => {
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
  const past = async (day) =>
    (await site.do("page past", { page: "a", at: `2030-05-${day}` })).notes
      .map(({ text, up }) => `${text} ${up}`)
      .join();
  assert.deepEqual(await Promise.all(["09", 10, 11, 12, 13, 14].map(past)), [
    "",
    "First 0",
    "Other 0,Second 1",
    "Second 1",
    "Second 1",
    "",
  ]);

  const { activity } = await site.do("dashboard");
  assert.deepEqual(
    activity.slice(-6).map(({ notes, removals }) => `${notes}${removals}`),
    ["10", "10", "00", "00", "01", "00"],
  );
});
