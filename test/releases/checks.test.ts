import assert from "node:assert/strict";
import { test } from "node:test";
import { differences } from "./session/compare.ts";
import { narrowings } from "./surface/inputs.ts";

const ANSWER = { id: 1, action: "<number>", notes: [{ up: 2 }], checks: [{ check: "git" }] };
const answerWith = (changes) => ({ ...ANSWER, action: 40, ...changes });

test("an answer may gain fields, and a growing list may gain items", () => {
  const grown = { notes: [{ up: 2, kind: "tip" }], checks: [{ check: "new" }, { check: "git" }] };
  assert.deepEqual(differences(ANSWER, answerWith(grown)), []);
});

for (const [change, named] of [
  [{ id: undefined }, "id is gone"],
  [{ action: "40" }, 'action was "<number>", and is "40"'],
  [{ notes: [{ up: 3 }] }, "notes.0.up was 2, and is 3"],
  [{ notes: [] }, 'notes was [{"up":2}], and is []'],
  [{ checks: [] }, 'checks lacks {"check":"git"}'],
]) {
  test(`a changed answer is named: ${named}`, () => {
    assert.deepEqual(differences(ANSWER, answerWith(change)), [named]);
  });
}

const INPUTS = { "body.kind": { choices: ["up"], required: true }, "body.text": { most: 10 } };

test("inputs may be added and widened", () => {
  const widened = {
    "body.kind": { choices: ["up", "down"] },
    "body.text": { most: 20 },
    "body.quote": {},
    "body.quote.exact": { required: true },
  };
  assert.deepEqual(narrowings(INPUTS, widened), []);
});

for (const [change, named] of [
  [{ "body.kind": { choices: ["down"] } }, "body.kind no longer takes up"],
  [{ "body.text": { required: true } }, "body.text is now required"],
  [{ "body.text": { most: 5 } }, "body.text is now at most 5"],
  [{ "body.page": { required: true } }, "body.page is new, and required"],
]) {
  test(`a narrowed input is named: ${named}`, () => {
    assert.deepEqual(narrowings(INPUTS, { ...INPUTS, ...change }), [named]);
  });
}
