import assert from "node:assert/strict";
import { test } from "node:test";
import { mailSignInLink } from "../../src/notify/sign-in-mail.ts";
import { expireIps } from "../../src/privacy/expiry.ts";
import { DAY } from "../../src/system/time.ts";
import { newSite, reader, refuses } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";
import { signedIn } from "../support/visitor.ts";

const hammer = (site, values, caller) => site.do("hammer", { ...values, yes: true }, caller);

test("the hammer ends every way back in", async (t) => {
  const site = await newServedSite(t);
  const spammer = await site.account("spammer", "member", "s@example.org");
  const headers = await site.bearer("spammer");
  const browser = await signedIn(site, "spammer");
  const { link } = await site.do("user link", { handle: "spammer" });
  await site.run((context) => mailSignInLink(context, "S@example.org", "/"), reader());

  const { action } = await hammer(site, { handle: "spammer" });

  await t.test("tokens, sessions and sign-in links stop working", async () => {
    assert.equal(site.db.value("SELECT count(*) FROM credentials"), 0);
    assert.equal((await site.api("GET", "/api/v1/me", undefined, headers)).status, 401);
    assert.equal((await browser.open("/groups")).handle, undefined);
    assert.equal((await browser.open(link)).status, 410);
  });

  await t.test("the account gets no new link, and cannot post", async () => {
    await refuses(site.do("user link", { handle: "spammer" }), "forbidden", /deactivated/);
    await refuses(site.post("a", "More", {}, spammer), "forbidden");
  });

  await t.test("an undo lets a new sign-in through", async () => {
    await site.do("undo", { action, yes: true });
    assert.equal((await signedIn(site, "spammer")).handle, "spammer");
  });
});

test("the hammer falls on an anonymous author's IP address", async (t) => {
  const site = await newSite(t);
  const ada = { ...(await site.account("ada")), ip: "192.0.2.1" };
  const spam = await site.post("a", "Spam", {}, reader());
  await site.post("a", "A reply", { replyTo: spam }, ada);
  const preview = await site.do("hammer", { note: spam });

  await t.test("a preview changes nothing", () => {
    assert.equal(preview.action, undefined);
    assert.equal(site.note(spam).status, "visible");
  });

  const late = await site.post("b", "Later", {}, reader());

  const { action, postedSincePreview } = await hammer(site, {
    note: spam,
    previewed: preview.revision,
  });

  await t.test("a note posted since the preview is named", () => {
    assert.deepEqual(postedSincePreview, [late]);
  });

  await t.test("another's reply stays", async () => {
    assert.deepEqual(
      (await site.page("a")).notes.map(({ text }) => text),
      [null, "A reply"],
    );
  });

  await t.test("the IP address is blocked for anonymous readers only", async () => {
    await refuses(site.vote(2, "up"), "forbidden");
    await site.post("a", "From the same office", {}, ada);
  });

  await t.test("the case keeps the IP address after the notes have lost it", async () => {
    site.clock.now += 31 * DAY;
    await site.run(expireIps);
    assert.equal((await site.do("note show", { id: 2 })).address, null);
    assert.deepEqual((await site.do("case show", { id: action })).addresses, ["192.0.2.1"]);
  });

  await t.test("a ban outlasts the undo", async () => {
    await site.do("case ban", { id: action });
    await site.do("undo", { action, yes: true });
    assert.equal(site.note(spam).status, "visible");
    await refuses(site.post("a", "Again", {}, reader()), "forbidden");
  });
});

test("the hammer can be narrowed and widened", async (t) => {
  const site = await newSite(t);
  const spammer = await site.account("spammer");
  for (const text of "1234") await site.post("a", text, {}, spammer);
  await site.post("a", "5", { replyTo: 1 });
  await site.change("delete", 4);
  const visible = () => [1, 2, 3, 4, 5].filter((id) => site.note(id).status === "visible");

  const { action, removedBefore } = await hammer(site, {
    handle: "spammer",
    replies: true,
    except: [2],
  });

  await t.test("options add replies and spare notes", () => {
    assert.deepEqual(visible(), [2]);
    assert.deepEqual(removedBefore, [4]);
  });

  await t.test("an undo for chosen notes leaves the block", async () => {
    await site.do("undo", { action, note: [3], yes: true });
    assert.deepEqual(visible(), [2, 3]);
    await refuses(site.post("a", "6", {}, spammer), "forbidden");
  });

  await t.test("a full undo leaves removed what was removed before", async () => {
    await site.do("undo", { action, yes: true });
    assert.deepEqual(visible(), [1, 2, 3, 5]);
  });
});

test("a note that the spammer's flag helped to hide comes back", async (t) => {
  const site = await newSite(t, { flags_to_hide: 2 });
  const id = await site.post("a");
  await site.flag(id, await site.account("spammer"));
  await site.flag(id);
  assert.equal((await hammer(site, { handle: "spammer" })).flags, 1);
  assert.equal(site.note(id).status, "visible");
});

test("nobody hammers an equal or a superior, in any group", async (t) => {
  const site = await newSite(t);
  const max = await site.account("max", "moderator");
  await site.account("mia", "moderator");
  await site.account("olga");
  await site.do("group add", { name: "g", private: true });
  await site.do("group role", { group: "g", handle: "olga", role: "owner" });
  for (const handle of ["max", "mia", "olga", "admin"])
    await refuses(hammer(site, { handle }, max), "forbidden", /equal or above/);
});

test("a note that two hammers took stays removed until both are undone, in either order", async (t) => {
  for (const order of [
    [0, 1],
    [1, 0],
  ]) {
    const site = await newSite(t);
    await site.post("a", "Spam", {}, await site.account("spammer"));
    const blows = [
      await hammer(site, { handle: "spammer" }),
      await hammer(site, { handle: "spammer" }),
    ];
    const statuses = [];
    for (const index of order) {
      await site.do("undo", { action: blows[index].action, yes: true });
      statuses.push(site.note(1).status);
    }
    assert.deepEqual(statuses, ["removed", "visible"]);
  }
});
