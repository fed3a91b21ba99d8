import assert from "node:assert/strict";
import { test } from "node:test";
import { solveChallenge } from "altcha-lib/v1";
import { checkAnswer, newQuestion } from "../../src/human-check/challenges.ts";
import { MINUTE } from "../../src/system/time.ts";
import { newSite, reader, refuses } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";

test("a note over the API takes a proof of work", async (t) => {
  const site = await newServedSite(t, { human_check: true });
  async function solved() {
    const { body } = await site.api("GET", "/api/v1/challenge");
    const { number } = await solveChallenge(body.challenge, body.salt, body.algorithm).promise;
    return { ...body, number };
  }
  const post = async (solution, more = {}, headers = {}) => {
    const note = {
      page: "a",
      text: "x",
      proof: solution && btoa(JSON.stringify(solution)),
      ...more,
    };
    const { body } = await site.api("POST", "/api/v1/notes", note, headers);
    return body.status ?? body.error.code;
  };
  const [first, second] = [await solved(), await solved()];

  await t.test("a note without a proof is refused", async () => {
    assert.equal(await post(), "human_check_needed");
  });

  await t.test("a garbled, wrong or wrongly signed proof fails", async () => {
    assert.equal(await post(null, { proof: "not base64" }), "human_check_failed");
    assert.equal(await post({ ...first, number: first.number + 1 }), "human_check_failed");
    assert.equal(await post({ ...first, signature: second.signature }), "human_check_failed");
  });

  await t.test("a filled trap for robots fails a good proof", async () => {
    assert.equal(await post(first, { website: "https://spam.example" }), "human_check_failed");
  });

  await t.test("a refused note does not use its proof up", async () => {
    assert.equal(await post(first, { email: "nope" }), "invalid_email");
    assert.equal(await post(first), "visible");
  });

  await t.test("a proof works once, however its salt is cut", async () => {
    assert.equal(await post(first), "human_check_expired");
    assert.equal(await post({ ...first, salt: first.salt.slice(0, -1) }), "human_check_expired");
  });

  await t.test("a proof expires", async () => {
    site.clock.now += 11 * MINUTE;
    assert.equal(await post(second), "human_check_expired");
  });

  await t.test("an account needs no proof", async () => {
    assert.equal(await post(null, {}, await site.bearer()), "visible");
  });

  await t.test("a flag needs a proof too", async () => {
    const flag = await site.api("POST", "/api/v1/notes/1/flags", { reason: "spam" });
    assert.equal(flag.body.error.code, "human_check_needed");
  });
});

test("a question takes its own answer, once, and only on its own master", async (t) => {
  const [site, other] = [await newSite(t, { human_check: true }), await newSite(t)];
  const { a, b, ticket } = await newQuestion(site.master);
  assert.equal(await checkAnswer(other.master, ticket, String(a + b)), "wrong");
  for (const answer of ["", "many", String(a + b + 1)]) {
    assert.equal(await checkAnswer(site.master, ticket, answer), "wrong");
  }
  const caller = { ...reader(), proof: await checkAnswer(site.master, ticket, ` ${a + b} `) };
  assert.equal(await site.post("a", "x", {}, caller), 1);
  await refuses(site.post("a", "y", {}, caller), "human_check_expired");
});
