import assert from "node:assert/strict";
import { test } from "node:test";
import { flagNote, openFlags } from "../../src/moderation/flags.ts";
import { newSite, reader, refuses } from "../support/master.ts";

async function siteWithNote(t) {
  const site = await newSite(t);
  const id = await site.post("a");
  await site.publish();
  const flag = (draft, caller = reader()) =>
    site.run((context) => flagNote(context, id, draft), caller);
  return { site, flag };
}

test("a flag needs a reason, and details that fit it", async (t) => {
  const { site, flag } = await siteWithNote(t);
  await refuses(flag({}), "reason_needed");
  await refuses(flag({ reason: "other", details: " " }), "details_needed");
  await refuses(flag({ reason: "spam", details: "x".repeat(2001) }), "text_too_long");
  assert.deepEqual((await site.run(openFlags)).flags, []);
});

test("each person flags a note once", async (t) => {
  const { site, flag } = await siteWithNote(t);
  await flag({ reason: "spam", email: "me@example.org" });
  await refuses(flag({ reason: "duplicate" }), "already_flagged");
  const { flags } = await site.run(openFlags);
  assert.deepEqual(
    flags.map(({ reason, email }) => ({ reason, email })),
    [{ reason: "spam", email: "me@example.org" }],
  );
});

test("a quick flag needs no reason", async (t) => {
  const { site, flag } = await siteWithNote(t);
  await flag({ reason: "spam", email: "me@example.org" });
  site.configure({ quick_flags: true });
  await flag({}, reader("192.0.2.2"));
  const { flags } = await site.run(openFlags);
  assert.deepEqual(
    flags.map(({ reason, email }) => ({ reason, email })),
    [
      { reason: "spam", email: "me@example.org" },
      { reason: null, email: null },
    ],
  );
});

test("only moderators see flags", async (t) => {
  const { site, flag } = await siteWithNote(t);
  await flag({ reason: "spam", email: "me@example.org" });
  site.configure({ quick_flags: true });
  await flag({}, reader("192.0.2.2"));
  await refuses(site.run(openFlags, reader()), "sign_in_needed");
  assert.equal((await site.publish()).pagesWritten, 0);
});

const three = [1, 2, 3].map((n) => reader(`192.0.2.${n}`));

test("flags hide a note", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a");

  await t.test("once there are enough of them", async () => {
    for (const each of three) await site.flag(id, each);
    assert.equal((await site.page("a")).count, 0);
  });

  await t.test("but not a version that was unflagged", async () => {
    await site.change("unflag", id);
    for (const n of [4, 5, 6]) await site.flag(id, reader(`192.0.2.${n}`));
    assert.equal(site.note(id).status, "visible");
  });

  await t.test("and again after an edit", async () => {
    await site.do("note edit", { id, text: "Buy pills" });
    await site.flag(id, three[0]);
    assert.equal(site.note(id).status, "pending");
  });
});

test("flags from one network, signed in and not, are not independent", async (t) => {
  const site = await newSite(t, { flags_to_hide: 2 });
  const id = await site.post("a");
  await site.flag(id, reader("2001:db8::1"));
  await refuses(site.flag(id, reader("2001:db8::2")), "already_flagged");
  await site.flag(id, { ...(await site.account("ada")), ip: "2001:db8::3" });
  assert.equal(site.note(id).status, "visible");
  await site.flag(id, reader());
  assert.equal(site.note(id).status, "pending");
});

test("the queue gathers what needs a moderator", async (t) => {
  const site = await newSite(t, { review_anonymous: true });
  const ada = await site.account("ada");
  const [misplaced, spam, old] = [
    await site.post("a", "1", {}, ada),
    await site.post("a", "2", {}, ada),
    await site.post("a", "3", {}, ada),
  ];
  const pending = await site.post("a", "4", {}, reader());
  await site.do("note delete", { id: old, reason: "spam" });
  await site.flag(misplaced, reader(), { reason: "wrong-page" });
  await site.flag(spam);

  const { notes } = await site.do("queue");

  await t.test("harm comes first, and each note has a suggestion", () => {
    assert.deepEqual(
      notes.map(({ id, suggestion }) => ({ id, suggested: suggestion.verb })),
      [
        { id: spam, suggested: "delete" },
        { id: pending, suggested: "approve" },
        { id: misplaced, suggested: "move" },
      ],
    );
  });

  await t.test("a note comes with its author's record and its flags", () => {
    assert.deepEqual(notes[0].record, { visible: 2, pending: 0, removed: 1, spam: 1 });
    assert.deepEqual(notes[0].flags, [{ reason: "spam", count: 1 }]);
  });

  await t.test("a note leaves once it is dealt with", async () => {
    await site.do("note move", { id: misplaced, to: "/b.html" });
    await site.do("note bulk", { verb: "delete", ids: [spam, pending] });
    assert.equal((await site.do("queue")).total, 0);
    assert.equal((await site.page("b")).count, 1);
  });
});
