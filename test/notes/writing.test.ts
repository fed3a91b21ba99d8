import assert from "node:assert/strict";
import { test } from "node:test";
import { LIMITS } from "../../src/limits.ts";
import { noteHistory } from "../../src/notes/history.ts";
import { editNote } from "../../src/notes/versions.ts";
import { MINUTE } from "../../src/system/time.ts";
import { newSite, reader, refuses } from "../support/master.ts";

const author = { ...reader(), noteSecret: "s".repeat(20) };
const edit = (site, id, text, caller, baseVersion) =>
  site.run((context) => editNote(context, { id, text, baseVersion }), caller);

test("a bad draft is refused with its cause, and nothing is stored", async (t) => {
  const site = await newSite(t);
  const elsewhere = await site.post("b");
  const before = site.revision();
  for (const [draft, code] of [
    [{ text: " \n" }, "empty_text"],
    [{ text: "x".repeat(LIMITS.noteLength + 1) }, "text_too_long"],
    [{ text: "a\0b" }, "invalid_text"],
    [{ name: "n".repeat(LIMITS.nameLength + 1) }, "invalid_name"],
    [{ email: "nobody" }, "invalid_email"],
    [{ page: "" }, "invalid_page"],
    [{ replyTo: 99 }, "note_not_found"],
    [{ replyTo: elsewhere }, "invalid_reply"],
  ]) {
    await refuses(site.post("a", "text", draft), code);
  }
  const email = `${"e".repeat(LIMITS.emailLength)}@example.org`;
  await refuses(site.post("a", "text", { email }), "invalid_email", /at most 254/);
  assert.equal(site.revision(), before);
});

test("an email address given as a name is not shown", async (t) => {
  const site = await newSite(t);
  await site.post("a", "x", { name: "someone@example.org" });
  assert.equal((await site.page("a")).notes[0].author, "someone@…");
});

test("sending a note twice with its secret makes one note", async (t) => {
  const site = await newSite(t);
  const ids = await Promise.all([1, 2].map(() => site.post("a", "x", {}, author)));
  assert.deepEqual(ids, [1, 1]);
  await refuses(site.post("a", "another", {}, author), "secret_used");
});

test("an edit is a new version, and the second of two editors is told", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a", "one");
  await edit(site, id, "two", undefined, 1);
  await refuses(edit(site, id, "three", undefined, 1), "edit_conflict");
  const { versions } = await site.run((context) => noteHistory(context, id));
  assert.deepEqual(
    versions.map(({ version, text }) => ({ version, text })),
    [
      { version: 1, text: "one" },
      { version: 2, text: "two" },
    ],
  );
  assert.equal((await site.page("a")).notes[0].editedAt, "2030-05-10T12:00:00.000Z");
});

test("nobody else can edit an anonymous author's note", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a", "one", {}, author);
  await refuses(edit(site, id, "x", reader()), "forbidden");
  await refuses(edit(site, id, "x", await site.account("m")), "forbidden");
});

test("an anonymous author can change their note for 30 minutes", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a", "one", {}, author);
  site.clock.now += 30 * MINUTE;
  assert.equal((await edit(site, id, "two", author)).version, 2);
  site.clock.now += 1;
  await refuses(site.change("delete", id, author), "edit_window_closed");
});

test("under review, an anonymous note waits, and so does an edit of it", async (t) => {
  const site = await newSite(t, { review_anonymous: true });
  const id = await site.post("a", "one", {}, author);
  await site.change("delete", id);
  assert.equal((await site.change("restore", id)).status, "pending");
  await refuses(site.change("approve", id, await site.account("m")), "forbidden");
  assert.equal((await site.change("approve", id)).status, "visible");
  assert.equal((await edit(site, id, "two", author)).status, "pending");
  assert.equal((await site.page("a")).count, 0);
});

test("a banned account can neither post nor vote", async (t) => {
  const site = await newSite(t);
  const banned = await site.account("b", "banned");
  await refuses(site.post("a", "x", {}, banned), "forbidden", /banned/);
  await refuses(site.vote(await site.post("a"), "up", banned), "forbidden");
});
