import assert from "node:assert/strict";
import { test } from "node:test";
import { LIMITS } from "../../src/limits.ts";
import { storeFile } from "../../src/notes/attachments/files.ts";
import { askToConfirmEmail } from "../../src/notify/email-confirmation.ts";
import { newMails } from "../support/mail.ts";
import { eventually, newSite, refuses } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";
import { linkIn, startSmtp } from "../support/smtp.ts";
import { newVisitor, signedIn } from "../support/visitor.ts";

const BROWSER = { accept: "text/html" };

test("a display name", async (t) => {
  const site = await newSite(t);
  const [ada, mia] = [await site.account("ada"), await site.account("mia", "moderator")];
  const rename = (name, caller = ada) => site.do("user name", { handle: "ada", name }, caller);
  const shownName = async () => (await site.do("user show", { handle: "ada" })).name;
  await rename("Zqx Lovelace");

  await t.test("signs the new notes for which no name is typed", async () => {
    await site.post("a", "One", {}, ada);
    await site.post("a", "Another", { name: "Typed" }, ada);
    const { notes } = await site.do("user show", { handle: "ada" });
    assert.deepEqual(
      notes.map(({ author }) => author),
      ["Typed", "Zqx Lovelace"],
    );
  });

  await t.test("is screened", async () => {
    await site.do("policy add", { kind: "word", value: "pills", do: "hold", yes: true });
    await refuses(rename("Cheap pills"), "name_refused");
    await refuses(rename("Adm1n"), "name_refused");
  });

  await t.test("can be removed by a moderator and put back, but not chosen", async () => {
    await refuses(rename("Silly", mia), "forbidden");
    const { action } = await rename("", mia);
    assert.equal(await shownName(), null);
    await site.do("undo", { action, yes: true }, mia);
    assert.equal(await shownName(), "Zqx Lovelace");
  });

  await t.test("is in one's own data, and is erased with the account", async () => {
    assert.equal((await site.do("user data", { handle: "ada" }, ada)).account.name, "Zqx Lovelace");
    await site.do("user erase", { handle: "ada", yes: true }, ada);
    assert.equal(site.db.value("SELECT count(*) FROM contents WHERE value LIKE '%zqx%'"), 0);
  });
});

test("a person changes their own email address", async (t) => {
  const smtp = await startSmtp(t);
  const site = await newServedSite(t, { smtp_url: smtp.url });
  await site.account("ada", "member", "old@example.org");
  await site.account("bob", "member", "bob@example.org");
  const emailOfAda = async () => (await site.do("user data", { handle: "ada" })).account.email;
  const ada = await signedIn(site, "ada");
  async function ask(email) {
    await (await ada.open(`${site.url}/account`)).press("Send a link to confirm it", { email });
    assert.match(ada.html, RegExp(`A link is on its way to ${email}`));
    return eventually(() => linkIn(smtp.mails.find(({ to }) => to.includes(email)).text));
  }

  await t.test("that another account has it is told only to whoever reads its mail", async () => {
    await ada.open(await ask("bob@example.org"));
    assert.equal((await ada.press("Confirm")).status, 409);
  });

  const link = await ask("new@example.org");

  await t.test("the link does nothing for someone who is not signed in as them", async () => {
    const bob = await (await signedIn(site, "bob")).open(link);
    const csrf = bob.html.match(/name="csrf" value="(.*?)"/)[1];
    const body = new URLSearchParams({ csrf, token: link.split("token=")[1] });
    assert.equal((await bob.open(link, { method: "POST", body })).status, 403);
    assert.equal(await emailOfAda(), "old@example.org");
  });

  await t.test("confirming changes it, once, and tells the former address", async () => {
    await (await ada.open(link)).press("Confirm");
    assert.equal(await emailOfAda(), "new@example.org");
    assert.equal((await ada.open(link)).status, 410);
    await eventually(() => assert.ok(smtp.mails.some(({ to }) => to.includes("old@example.org"))));
  });
});

test("asking again and again mails one inbox only a few times", async (t) => {
  const site = await newSite(t);
  const ask = () => site.run((context) => askToConfirmEmail(context, "victim@example.org"));
  for (let count = 0; count < LIMITS.mailsPerInbox; count++) await ask();
  await refuses(ask(), "too_many");
  assert.equal((await newMails(site)).length, LIMITS.mailsPerInbox);
});

test("a small site without a mail server", async (t) => {
  const site = await newServedSite(t);
  const caller = await site.account("ada");
  await site.account("bob");
  const note = await site.post("a", "A tip", {}, caller);
  const ada = await signedIn(site, "ada");

  await t.test("tells nobody that a link is on its way", async () => {
    const visitor = await newVisitor().open(`${site.url}/sign-in`);
    await visitor.press("Write a link", { email: "ada@example.org" });
    assert.match(visitor.html, /No mail was sent/);
    assert.match((await ada.open(`${site.url}/account`)).html, /@admin can set one for you/);
  });

  await t.test("offers relationships and points only once they are used", async () => {
    const OFFERS = /Propose a relationship|points|>Follow|Ask to join|Add a group/i;
    for (const path of ["/account", "/people/ada", "/people/bob", "/groups/site"])
      assert.doesNotMatch((await ada.open(site.url + path)).html, OFFERS, path);
    await site.do("award", { target: "ada", kind: "up", points: 1 });
    assert.match((await ada.open(`${site.url}/people/bob`)).html, /Give points/);
  });

  await t.test("links a note to the panel for its moderators alone", async () => {
    const toPanel = RegExp(`/admin/notes/${note}"`);
    const admin = await signedIn(site, "admin");
    assert.match((await admin.open(`${site.url}/people/ada`)).html, toPanel);
    assert.doesNotMatch((await ada.open(`${site.url}/people/ada`)).html, toPanel);
  });

  await t.test("keeps the signed-in header on its error pages", async () => {
    for (const path of ["/nowhere", "/people/nobody", "/admin"]) {
      await ada.open(site.url + path, { headers: BROWSER });
      assert.deepEqual([ada.status >= 400, ada.handle], [true, "ada"], path);
    }
  });

  await t.test("thanks a reader for a flag, and offers the way back", async () => {
    const body = new URLSearchParams({ do: "send-flag", reason: "spam" });
    const init = { method: "POST", body, headers: BROWSER };
    const { html } = await newVisitor().open(`${site.url}/forms/notes/${note}`, init);
    assert.match(html, /A moderator will look at this note.*#note-1">Back to the page/s);
  });

  await t.test("lets a new account afford a picture of the largest size", async () => {
    const thumbnail = { content: Buffer.from("small"), width: 1, height: 1 };
    const picture = { extension: "png", content: Buffer.alloc(LIMITS.fileBytes), thumbnail };
    const { cost } = await site.master.run(
      await site.account("new"),
      (context) => storeFile(context, picture, "large.png"),
      { preview: true },
    );
    assert.equal(cost, 8);
  });
});
