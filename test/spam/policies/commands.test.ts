import assert from "node:assert/strict";
import { test } from "node:test";
import { retirePolicies } from "../../../src/spam/policies/commands.ts";
import { DAY } from "../../../src/system/time.ts";
import { newSite, reader, refuses } from "../../support/master.ts";
import { newServedSite } from "../../support/server.ts";

const add = (site, value, more = {}) =>
  site.do("policy add", { kind: "word", value, do: "hold", yes: true, ...more });

test("a dry run shows the best rated first, and applying it is one action to undo", async (t) => {
  const site = await newSite(t);
  for (const text of ["Cheap pills", "The pills example", "Nothing"]) await site.post("a", text);
  await site.vote(2, "up");
  const { matches, action: none } = await add(site, "pills", { yes: false });
  assert.deepEqual(
    [matches.map(({ id }) => id), none, (await site.page("a")).count],
    [[2, 1], undefined, 3],
  );

  const { action } = await add(site, "pills", { reason: "adverts" });
  await site.post("a", "More pills", {}, reader());
  const { notes } = await site.do("queue");
  assert.deepEqual(
    notes.map(({ findings }) => findings[0].reason),
    Array(3).fill("policy 1 in local, for the word pills: adverts"),
  );
  await site.do("undo", { action, yes: true });
  assert.equal((await site.page("a")).count, 4);
});

test("removing a policy releases what it alone held", async (t) => {
  const site = await newSite(t, { max_links: 0 });
  await add(site, "pills");
  await add(site, "watches", { expires: "2d" });
  for (const text of ["pills", "pills and watches", "pills at http://a.example"])
    await site.post("a", text, {}, reader());
  site.configure({ review_anonymous: true });
  await site.post("a", "pills", {}, reader());

  assert.deepEqual((await site.do("policy remove", { ids: [1], yes: true })).released, [1]);
  site.clock.now += 3 * DAY;
  await site.run((context) => retirePolicies(context, site.master.spamChecks.policies));
  assert.deepEqual(
    [1, 2, 3, 4].map((id) => site.note(id).status),
    ["visible", "visible", "pending", "pending"],
  );
});

test("a rejected author learns nothing of the rule, and keeps the text", async (t) => {
  const site = await newServedSite(t);
  await add(site, "pills", { do: "reject", reason: "secret" });
  const { status, body } = await site.api("POST", "/api/v1/notes", { page: "a", text: "pills" });
  assert.deepEqual(
    [status, body.error.code, /pills|secret/.test(body.error.message)],
    [403, "note_refused", false],
  );
  const form = await fetch(`${site.url}/forms/notes`, {
    method: "POST",
    body: new URLSearchParams({ page: "a", text: "My pills" }),
  });
  assert.match(await form.text(), /rules against spam.*My pills<\/textarea>/s);

  const ada = await site.account("ada");
  await refuses(
    site.do("note edit", { id: await site.post("a", "Fine", {}, ada), text: "pills" }, ada),
    "note_refused",
  );
});

test("an undo leaves held what another policy matches, and report mode holds nothing", async (t) => {
  const site = await newSite(t);
  for (const text of ["pills", "pills and watches", "clocks"]) await site.post("a", text);
  const { action } = await add(site, "pills");
  await add(site, "watches");
  await site.do("undo", { action, yes: true });
  site.configure({ protect_policies: "report" });
  await add(site, "clocks");
  assert.deepEqual(
    [1, 2, 3].map((id) => site.note(id).status),
    ["visible", "pending", "visible"],
  );
  const id = await site.post("a", "clocks", {}, reader());
  assert.deepEqual(
    (await site.do("search", { status: "reported" })).notes.map((note) => note.id),
    [id],
  );
});
