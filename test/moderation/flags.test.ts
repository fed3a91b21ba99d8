import assert from "node:assert/strict";
import { test } from "node:test";
import { flagNote, openFlags } from "../../src/moderation/flags.ts";
import { newSite, reader, refuses } from "../support/master.ts";

test("each person flags a note once, with a reason, and only moderators see it", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a");
  await site.publish();
  const flag = (draft, caller = reader()) =>
    site.run((context) => flagNote(context, id, draft), caller);
  await refuses(flag({}), "reason_needed");
  await refuses(flag({ reason: "other", details: " " }), "details_needed");
  await refuses(flag({ reason: "spam", details: "x".repeat(2001) }), "text_too_long");
  await flag({ reason: "spam", email: "me@example.org" });
  await refuses(flag({ reason: "duplicate" }), "already_flagged");
  site.configure({ quick_flags: true });
  await flag({}, reader("192.0.2.2"));

  const { flags } = await site.run(openFlags);
  assert.deepEqual(
    flags.map(({ reason, email }) => [reason, email]),
    [
      ["spam", "me@example.org"],
      [null, null],
    ],
  );
  await refuses(site.run(openFlags, reader()), "sign_in_needed");
  assert.equal((await site.publish()).pagesWritten, 0);
});

const three = [1, 2, 3].map((n) => reader(`192.0.2.${n}`));

test("enough flags hide a note, and cannot hide a version that was unflagged", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a");
  for (const each of three) await site.flag(id, each);
  assert.equal((await site.page("a")).count, 0);

  await site.change("unflag", id);
  for (const n of [4, 5, 6]) await site.flag(id, reader(`192.0.2.${n}`));
  assert.equal(site.note(id).status, "visible");

  await site.do("note edit", { id, text: "Buy pills" });
  await site.flag(id, three[0]);
  assert.equal(site.note(id).status, "pending");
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

test("the queue puts harm first, and suggests what the flags ask for", async (t) => {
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
  assert.deepEqual(
    notes.map(({ id, suggestion }) => [id, suggestion.verb]),
    [
      [spam, "delete"],
      [pending, "approve"],
      [misplaced, "move"],
    ],
  );
  assert.deepEqual(notes[0].record, { visible: 2, pending: 0, removed: 1, spam: 1 });
  assert.deepEqual(notes[0].flags, [{ reason: "spam", count: 1 }]);

  await site.do("note move", { id: misplaced, to: "/b.html" });
  await site.do("note bulk", { verb: "delete", ids: [spam, pending] });
  assert.equal((await site.do("queue")).total, 0);
  assert.equal((await site.page("b")).count, 1);
});
