import assert from "node:assert/strict";
import { Socket } from "node:net";
import { test } from "node:test";
import { diagnose } from "../../src/doctor.ts";
import { deliverMail } from "../../src/notify/mail.ts";
import { channelStatus } from "../../src/notify/outbox.ts";
import { mailSignInLink } from "../../src/notify/sign-in-mail.ts";
import { MINUTE } from "../../src/system/time.ts";
import { contentsOf } from "../support/bundle.ts";
import { newMails } from "../support/mail.ts";
import { eventually, newSite, reader, refuses } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";
import { startSmtp } from "../support/smtp.ts";

async function siteWithServer(t, options) {
  const smtp = await startSmtp(t, options);
  const site = await newSite(t, { smtp_url: smtp.url, mail_from: "Docs <notes@example.org>" });
  const { theme } = (await site.master.publisher()).renderer();
  return {
    ...site,
    smtp,
    mail: (to = "ada@example.org") =>
      site.run((context) => mailSignInLink(context, to, "/"), reader()),
    deliver: (signal) => deliverMail(site.master, () => theme.t, signal),
    status: () => channelStatus(site.db, "mail"),
    sendTest: (options) => site.do("mail test", { email: "ada@example.org" }, undefined, options),
    doctor: async () => (await diagnose(site.dir)).find(({ check }) => check === "mail"),
  };
}

/** This reaches the same server on loopback, by a name that does not say so. */
const asIfRemote = (url) => url.replace("127.0.0.1", "0.0.0.0");
const messageId = ({ text }) => text.match(/^Message-ID:\s+(\S+)/im)[1];

test("a server is given ten minutes to answer", async (t) => {
  const site = await siteWithServer(t);
  const setTimeout = t.mock.method(Socket.prototype, "setTimeout");
  await site.mail();
  await site.deliver();
  assert.ok(setTimeout.mock.calls.some((call) => call.arguments[0] === 10 * MINUTE));
});

test("a mail that the server is slow over holds up no other, and is sent once", async (t) => {
  const site = await siteWithServer(t);
  let answer = null;
  site.smtp.afterData = ({ to }) =>
    to[0] === "slow@example.org" && new Promise((resolve) => (answer = resolve));
  await site.mail("slow@example.org");
  const delivering = site.deliver();
  await eventually(() => assert.ok(answer));
  await site.mail("quick@example.org");
  await eventually(() => assert.equal(site.smtp.mails.length, 2));
  answer();
  await delivering;
  assert.equal(site.smtp.mails.length, 2);
  assert.equal(site.status().waiting, 0);
});

test("a mail keeps its Message-ID when it is sent again, and another has its own", async (t) => {
  const site = await siteWithServer(t);
  site.smtp.answers.data = "451 try later";
  await site.mail();
  await site.deliver();
  site.smtp.answers = {};
  site.clock.now += MINUTE;
  await site.mail();
  await site.deliver();
  const [first, again, other] = site.smtp.mails.map(messageId);
  assert.match(first, /^<\w+@example\.org>$/);
  assert.equal(again, first);
  assert.notEqual(other, first);
});

for (const [step, line, waiting] of [
  ["from", "553 not your domain", 0],
  ["to", "550 5.1.1 no such user", 0],
  ["data", "554 looks like spam", 0],
  ["to", "450 greylisted", 1],
  ["from", "530 sign in first", 1],
]) {
  test(`a mail that gets "${line}" is ${waiting ? "tried again" : "given up at once"}`, async (t) => {
    const site = await siteWithServer(t);
    site.smtp.answers[step] = line;
    await site.mail();
    await site.deliver();
    const { error, ...counts } = site.status();
    assert.deepEqual(counts, { waiting, failed: 1 - waiting });
    assert.ok(error.includes(line), error);
  });
}

test("a mail outlasts a wrong password", async (t) => {
  const site = await siteWithServer(t);
  site.configure({ smtp_url: site.smtp.url.replace("p%40ss", "wrong") });
  await site.mail();
  await site.deliver();
  assert.match(site.status().error, /Check the user and the password/);
  site.configure({ smtp_url: site.smtp.url });
  site.clock.now += MINUTE;
  await site.deliver();
  assert.equal(site.smtp.mails.length, 1);
});

test("a password goes to another machine in clear only if the settings say so", async (t) => {
  const site = await siteWithServer(t);
  for (const smtp_tls of ["verified", "unverified"]) {
    site.configure({ smtp_url: asIfRemote(site.smtp.url), smtp_tls });
    await refuses(site.sendTest(), "delivery_failed", /only over TLS.*smtp_tls = "optional"/);
    assert.match((await site.doctor()).text, /only over TLS/);
  }
  assert.deepEqual(site.smtp.logins, []);
  site.configure({ smtp_tls: "optional" });
  await site.sendTest();
  assert.deepEqual(site.smtp.logins, [{ secure: false }]);
});

test("a self-signed certificate does on this machine, and elsewhere once it is allowed", async (t) => {
  const site = await siteWithServer(t, { tls: true });
  await site.sendTest();
  site.configure({ smtp_url: asIfRemote(site.smtp.url) });
  await refuses(site.sendTest(), "delivery_failed", /NODE_EXTRA_CA_CERTS.*smtp_tls = "unverified"/);
  site.configure({ smtp_tls: "unverified" });
  await site.sendTest();
  assert.deepEqual(site.smtp.logins, [{ secure: true }, { secure: true }]);
});

test("the doctor finds a refused sender without sending a mail", async (t) => {
  const site = await siteWithServer(t);
  for (const answers of [{ from: "553 not yours" }, { to: "553 5.7.1 Sender address rejected" }]) {
    site.smtp.answers = answers;
    const { ok, text } = await site.doctor();
    assert.equal(ok, false);
    assert.match(text, /553.*mail_from/);
  }
  site.smtp.answers = { to: "550 5.1.1 no such user" };
  assert.equal((await site.doctor()).ok, true);
  assert.deepEqual(site.smtp.mails, []);
});

test("one unknown recipient does not make the doctor blame the server", async (t) => {
  const site = await siteWithServer(t);
  site.smtp.answers.to = "550 5.1.1 no such user";
  await site.mail();
  await site.deliver();
  assert.equal(site.status().failed, 1);
  assert.equal((await site.doctor()).ok, true);
});

test("the doctor knows of a refusal after the text, until a mail goes through", async (t) => {
  const site = await siteWithServer(t);
  site.smtp.answers.data = "554 sender is not verified";
  await site.mail();
  await site.deliver();
  assert.match((await site.doctor()).text, /The last mail failed.*not verified.*mail test/);
  site.smtp.answers = {};
  await site.sendTest();
  assert.equal((await site.doctor()).ok, true);
});

test("a test mail gives the server's answer, and its dry run sends nothing", async (t) => {
  const site = await siteWithServer(t);
  assert.equal((await site.sendTest({ preview: true })).answer, null);
  assert.deepEqual(site.smtp.mails, []);
  assert.match((await site.sendTest()).answer, /^250/);
  assert.deepEqual(site.smtp.mails[0].to, ["ada@example.org"]);
  assert.match(site.smtp.mails[0].text, /^Subject: A test mail from Documentation/m);
});

test("without a server, a test mail names the file that it went into", async (t) => {
  const site = await newSite(t);
  const { answer } = await site.do("mail test", { email: "ada@example.org" });
  assert.ok(answer.endsWith(Object.keys(contentsOf(site.master.layout.mail))[0]));
});

test("one-click unsubscribe takes each way in which mail programs send it", async (t) => {
  const site = await newServedSite(t, { flag_mail_delay: 0 });
  await site.stop();
  const mia = await site.account("mia", "moderator", "mia@example.org");
  await site.do("mail subscribe", { topic: "flags" }, mia);
  await site.flag(await site.post("a"));
  const [{ token }] = await newMails(site);
  await site.start();
  const multipart = new FormData();
  multipart.set("List-Unsubscribe", "One-Click");
  for (const body of [multipart, new URLSearchParams(multipart), "List-Unsubscribe=One-Click"]) {
    await site.do("mail subscribe", { topic: "flags" }, mia);
    const response = await fetch(`${site.url}/mail?token=${token}`, { method: "POST", body });
    assert.equal(response.status, 200);
    const { topics } = await site.do("mail list", {}, mia);
    assert.equal(topics.find(({ topic }) => topic === "flags").wanted, false);
  }
});
