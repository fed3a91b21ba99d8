import assert from "node:assert/strict";
import { test } from "node:test";
import { bandOf, rank, wilsonLowerBound } from "../../src/notes/ranking.ts";
import { DAY } from "../../src/system/time.ts";
import { NOON, newSite } from "../support/master.ts";

const day = "2030-05-10";
const note = (id, daysOld, up, down, pinned = 0) => ({
  id,
  postedAt: NOON - daysOld * DAY,
  up,
  down,
  pinned,
});
const order = (notes, sort = "wilson") => rank(notes, { day, sort }).map(({ id }) => id);

test("notes stand in five bands", () => {
  const notes = [
    note("pinned", 90, 0, 50, 1),
    note("today, newer", 0, 0, 9),
    note("today, older", 0.5, 99, 0),
    note("400 of 410", 50, 400, 10),
    note("1 of 1", 1, 1, 0),
    note("1 of 3", 1, 1, 2),
    note("0 of 3, newer", 2, 0, 3),
    note("no votes, older", 3, 0, 0),
    note("exactly 30%", 9, 3, 7),
    note("0 of 4", 1, 0, 4),
  ];
  assert.deepEqual(
    order(notes.toReversed()),
    notes.map(({ id }) => id),
  );
  assert.deepEqual(
    notes.filter((each) => bandOf(each, day) === "poor").map(({ id }) => id),
    ["exactly 30%", "0 of 4"],
  );
});

test('sort = "rating" uses the plain percentage, and ties go newest first', () => {
  const notes = [note(1, 9, 400, 10), note(2, 9, 7, 0), note(3, 5, 1, 0)];
  assert.deepEqual(order(notes, "rating"), [3, 2, 1]);
});

test("the Wilson bound has its textbook values", () => {
  assert.equal(wilsonLowerBound(1, 0).toFixed(4), "0.2065");
  assert.equal(wilsonLowerBound(50, 50).toFixed(4), "0.4038");
});

test("replies follow their parent, oldest first, under a placeholder if need be", async (t) => {
  const site = await newSite(t);
  const parent = await site.post("a", "secret parent", { name: "secret name" });
  const first = await site.post("a", "1", { replyTo: parent });
  const second = await site.post("a", "2", { replyTo: parent });
  const nested = await site.post("a", "1.1", { replyTo: first });
  const newer = await site.post("a");
  await site.change("delete", parent);
  const page = await site.page("a");
  assert.deepEqual(
    page.notes.map(({ id }) => id),
    [newer, parent, first, nested, second],
  );
  assert.equal(page.count, 4);
  assert.equal(page.notes[1].removed, true);
  assert.doesNotMatch(JSON.stringify(page), /secret/);

  for (const id of [first, second, nested]) await site.change("delete", id);
  assert.equal((await site.page("a")).notes.length, 1);
});
