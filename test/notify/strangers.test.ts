import assert from "node:assert/strict";
import { test } from "node:test";
import { LIMITS } from "../../src/limits.ts";
import { chooseByLink } from "../../src/notify/choices.ts";
import { mailSignInLink } from "../../src/notify/sign-in-mail.ts";
import { newMails } from "../support/mail.ts";
import { newSite, reader, refuses } from "../support/master.ts";

const askForLink = (site, email, caller) =>
  site.run((context) => mailSignInLink(context, email, "/"), caller);

const network = (number) => reader(`192.0.2.${number}`);

test("all spellings of a mailbox share its limit, whichever network asks", async (t) => {
  const site = await newSite(t);
  const spellings = ["ada@gmail.com", "Ada+1@gmail.com", "a.d.a@googlemail.com"];
  assert.equal(spellings.length, LIMITS.mailsPerInbox);
  for (const [index, email] of spellings.entries()) await askForLink(site, email, network(index));
  await refuses(askForLink(site, "ada+2@gmail.com", network(9)), "too_many");
  assert.equal((await newMails(site)).length, LIMITS.mailsPerInbox);
});

test("the accounts on one network share its limit", async (t) => {
  const site = await newSite(t);
  const askAs = async (number) =>
    askForLink(site, `to${number}@example.org`, {
      ...network(1),
      ...(await site.account(`user${number}`)),
    });
  for (let number = 0; number < LIMITS.mailsPerSender; number++) await askAs(number);
  await refuses(askAs(LIMITS.mailsPerSender), "too_many");
});

test("a blocked network can have no mail sent", async (t) => {
  const site = await newSite(t);
  await site.do("hammer", { handle: "192.0.2.1", yes: true });
  await refuses(askForLink(site, "ada@example.org", network(1)), "forbidden");
});

test("the human check comes before a sign-in mail, also for an account", async (t) => {
  const site = await newSite(t, { human_check: true });
  for (const caller of [reader(), { ...reader(), ...(await site.account("eve")) }])
    await refuses(askForLink(site, "ada@example.org", caller), "human_check_needed");
  assert.deepEqual(await newMails(site), []);
});

test("a person is asked to confirm once, however their email address is spelt", async (t) => {
  const site = await newSite(t);
  for (const tag of [1, 2, 3]) {
    const author = { email: `ada+${tag}@example.org`, notify: true };
    await site.post("a", `Note ${tag}`, author, network(tag));
  }
  assert.deepEqual(
    (await newMails(site)).map(({ to }) => to),
    ["ada+1@example.org"],
  );
});

test("a rejection is not mailed to an email address that was only typed", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a", "A note", { email: "ada@example.org" }, reader());
  assert.equal((await site.do("note reject", { id, message: "No" })).mailed, false);
  assert.deepEqual(await newMails(site), []);
});

test("a rejection is mailed to an email address that was confirmed", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a", "A note", { email: "ada@example.org", notify: true }, reader());
  const [{ token }] = await newMails(site);
  await site.run((context) => chooseByLink(context, token, true), reader());
  assert.equal((await site.do("note reject", { id, message: "Off topic" })).mailed, true);
  const [{ to, text }] = await newMails(site);
  assert.equal(to, "ada@example.org");
  assert.match(text, /Off topic/);
});
