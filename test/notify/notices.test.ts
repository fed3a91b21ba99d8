import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { chooseByLink } from "../../src/notify/choices.ts";
import { deliverWebhooks } from "../../src/notify/webhooks.ts";
import { DAY, MINUTE, SECOND } from "../../src/system/time.ts";
import { newMails } from "../support/mail.ts";
import { ADMIN, newSite, reader } from "../support/master.ts";
import { listen } from "../support/server.ts";

const choose = (site, { token }, wanted) =>
  site.run((context) => chooseByLink(context, token, wanted), reader());

test("a flood of flags makes one mail for each moderator", async (t) => {
  const site = await newSite(t, { moderators_mail: ["list@example.org"] });
  await site.do("group add", { name: "staff", pages: ["secret"], private: true });
  await site.do(
    "mail subscribe",
    { topic: "flags" },
    await site.account("olga", "owner", "olga@example.org"),
  );
  const [open, secret] = [await site.post("a"), await site.post("secret")];
  await site.flag(secret, ADMIN);

  await t.test("nothing is sent while the flags keep coming", async () => {
    for (let n = 0; n < 3; n++) {
      await site.flag(open, reader(`192.0.2.${n}`));
      site.clock.now += 20 * SECOND;
      assert.deepEqual(await newMails(site), []);
    }
  });

  site.clock.now += 20 * SECOND;
  const mails = (await newMails(site)).sort((a, b) => a.to.localeCompare(b.to));

  await t.test("each is told only what they may know", () => {
    assert.deepEqual(
      mails.map(({ to, text }) => ({ to, namesPrivatePage: /secret/.test(text) })),
      [
        { to: "list@example.org", namesPrivatePage: false },
        { to: "olga@example.org", namesPrivatePage: true },
      ],
    );
  });

  await t.test("the mail sums the flags up", () => {
    assert.match(mails[0].text, /3 new flags.*Note 1 on a, hidden until it is reviewed: spam ×3/s);
  });

  await t.test("someone who has unsubscribed gets no more", async () => {
    await choose(site, mails[1], false);
    await site.flag(await site.post("b"));
    site.clock.now += MINUTE;
    assert.deepEqual(
      (await newMails(site)).map(({ to }) => to),
      ["list@example.org"],
    );
  });
});

test("a flagger hears the outcome, but only once their email address is confirmed", async (t) => {
  const site = await newSite(t);
  for (const id of [await site.post("a"), await site.post("b")])
    await site.flag(id, reader(), { email: "me@example.org" });
  await site.change("delete", 1);
  await site.change("unflag", 2);
  const [asked, ...others] = await newMails(site);
  assert.match(asked.text, /Confirm your address/);
  assert.deepEqual(others, []);

  await choose(site, asked, true);
  const [{ text }] = await newMails(site);
  assert.match(text, /Note 1 on a was removed.*Note 2 on b stays.*no more mail like this: http/s);
});

test("an author who asks hears of a reply once it shows, and of a removal", async (t) => {
  const site = await newSite(t, { review_anonymous: true });
  const ada = await site.account("ada", "member", "ada@example.org");
  const [watched, unwatched] = [
    await site.post("a", "1", { notify: true }, ada),
    await site.post("a", "2", {}, ada),
  ];
  await site.post("a", "Mine", { replyTo: watched }, ada);
  await site.post("a", "Unheard", { replyTo: unwatched });
  const reply = await site.post("a", "Pending", { replyTo: watched }, reader());
  assert.deepEqual(await newMails(site), []);

  await site.change("approve", reply);
  await site.do("note delete", { id: watched, reason: "integrated" });
  const [{ text }, ...others] = await newMails(site);
  assert.match(text, /has a reply:\n.*#note-5.*taken into the documentation/s);
  assert.deepEqual(others, []);
});

test("a rejection is mailed with its reason, unless it is undone first", async (t) => {
  const site = await newSite(t);
  for (const name of "12")
    await site.post("a", "A note", {}, await site.account(name, "member", `${name}@example.org`));
  await site.do("note reject", { id: 1, reason: "question", message: "Try the forum." });
  const { action } = await site.do("note reject", { id: 2 });
  await site.do("undo", { action, yes: true });
  const mails = await newMails(site);
  assert.deepEqual(
    mails.map(({ to }) => to),
    ["1@example.org"],
  );
  assert.match(mails[0].text, /it is a question.*Try the forum\./s);
});

test("the digest comes once a week", async (t) => {
  const site = await newSite(t, { moderators_mail: ["list@example.org"] });
  await site.vote(await site.post("a"), "up");
  const after = async (days) => {
    site.clock.now += days * DAY;
    return (await newMails(site)).map(({ text }) => text);
  };
  assert.deepEqual(await after(0), []);
  assert.deepEqual(await after(6), []);
  assert.match((await after(1)).join(), /New notes: 1.*- a: 1.*\+1 on a/s);
  assert.deepEqual(await after(1), []);
});

test("a webhook is told of new notes", async (t) => {
  const posts = [];
  const url = await listen(t, async (request, response) => {
    posts.push({ headers: request.headers, body: await text(request) });
    response.writeHead(posts.length === 1 ? 500 : 204).end();
  });
  const secret = "sixteen characters";
  const site = await newSite(t, { webhooks: [{ url: `${url}/hook`, secret }] });
  await site.do("group add", { name: "staff", pages: ["secret"], private: true });
  await site.post("secret");
  await site.post("a", "Unsaid", { email: "unsaid@example.org" });
  await deliverWebhooks(site.master);

  await t.test("a failure shows in the status", async () => {
    assert.match((await site.do("status")).webhooks.error, /answered 500/);
  });

  site.clock.now += MINUTE;
  await deliverWebhooks(site.master);

  const [first, { headers, body }, ...others] = posts;

  await t.test("it is tried once more, signed with the same id", () => {
    assert.deepEqual(others, []);
    const signature = createHmac("sha256", secret)
      .update(`${first.headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`)
      .digest("base64");
    assert.equal(headers["webhook-signature"], `v1,${signature}`);
  });

  await t.test("it hears of no private note, and of no text or email address", () => {
    assert.deepEqual(
      JSON.parse(body).events.map(({ type, note, page }) => ({ type, note, page })),
      [{ type: "note.posted", note: 2, page: "a" }],
    );
    assert.doesNotMatch(body, /unsaid/i);
  });
});

test("the creator hears of new and held notes once they have an address", async (t) => {
  const site = await newSite(t);
  const later = () => {
    site.clock.now += MINUTE;
    return newMails(site);
  };
  await site.post("a", "Before there is an address", {}, reader());
  await site.do("user email", { handle: "admin", email: "admin@example.org" });

  await t.test("in one mail for a burst, which leaves out their own notes", async () => {
    await site.post("a", "A typo", { kind: "correction" }, reader());
    await site.post("b", "A tip", {}, reader("192.0.2.2"));
    await site.post("c", "The creator's own");
    assert.deepEqual(await newMails(site), []);
    const [mail, ...others] = await later();
    assert.match(mail.text, /2 notes to read.*A correction on a.*A new note on b.*admin\/inbox/s);
    assert.deepEqual(others, []);
  });

  await t.test("and of a held note only while it waits", async () => {
    site.configure({ review_anonymous: true });
    const waiting = await site.post("a", "Waits", {}, reader("192.0.2.3"));
    await site.change("approve", await site.post("a", "Approved in time", {}, reader("192.0.2.4")));
    const [mail, ...others] = await later();
    assert.match(mail.text, new RegExp(`1 note is held for review.*Note ${waiting} on a`, "s"));
    assert.deepEqual(others, []);
    await choose(site, mail, false);
    await site.post("a", "After unsubscribing", {}, reader("192.0.2.5"));
    assert.deepEqual(await later(), []);
  });
});

test("a writer who subscribes hears only of their group's notes", async (t) => {
  const site = await newSite(t, { flag_mail_delay: 0 });
  await site.do("group add", { name: "guide", pages: ["guide"] });
  const wanda = await site.account("wanda", "member", "wanda@example.org");
  await site.do("group role", { group: "guide", handle: "wanda", role: "writer" });
  await site.do("mail subscribe", { topic: "posts" }, wanda);
  for (const page of ["guide", "api"]) await site.post(page);
  const [{ to, text }] = await newMails(site);
  assert.deepEqual([to, text.match(/note on \w+/g)], ["wanda@example.org", ["note on guide"]]);
});
