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
