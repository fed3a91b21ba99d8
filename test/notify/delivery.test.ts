import assert from "node:assert/strict";
import { test } from "node:test";
import { deliverMail } from "../../src/notify/mail.ts";
import { channelStatus } from "../../src/notify/outbox.ts";
import { mailSignInLink } from "../../src/notify/sign-in-mail.ts";
import { MINUTE } from "../../src/system/time.ts";
import { contentsOf } from "../support/bundle.ts";
import { newSite, reader } from "../support/master.ts";
import { linkIn, startSmtp } from "../support/smtp.ts";

async function siteWithMail(t, settings) {
  const site = await newSite(t, settings);
  const publisher = await site.master.publisher();
  await site.run((context) => mailSignInLink(context, "ada@example.org", "/"), reader());
  return { ...site, deliver: () => deliverMail(site.master, () => publisher.renderer().theme.t) };
}

test("a mail that fails shows in the status, and is sent once when the server is back", async (t) => {
  const smtp = await startSmtp(t);
  const site = await siteWithMail(t, { smtp_url: smtp.url });
  smtp.isDown = true;
  await site.deliver();
  assert.equal(channelStatus(site.db, "mail").waiting, 1);
  assert.match(channelStatus(site.db, "mail").error, /no room for …/);
  smtp.isDown = false;
  await site.deliver();
  assert.equal(smtp.mails.length, 0);
  site.clock.now += MINUTE;
  await Promise.all([site.deliver(), site.deliver()]);
  assert.equal(smtp.mails.length, 1);
  assert.deepEqual(channelStatus(site.db, "mail"), { waiting: 0, failed: 0, error: null });
});

test("a mail whose link has expired is given up", async (t) => {
  const site = await siteWithMail(t);
  site.clock.now += 31 * MINUTE;
  await site.deliver();
  assert.deepEqual(channelStatus(site.db, "mail"), {
    waiting: 0,
    failed: 1,
    error: "it expired unsent",
  });
});

test("without SMTP, a mail is written to a folder, in the site's language", async (t) => {
  const site = await siteWithMail(t, { language: "de" });
  await site.deliver();
  const [mail] = Object.values(contentsOf(site.master.layout.mail));
  assert.match(mail, /^To: ada@example.org\nSubject: Anmeldung/);
  assert.match(linkIn(mail), /^http:\/\/localhost:8080\/sign-in\/link/);
});
