import assert from "node:assert/strict";
import { test } from "node:test";
import { MINUTE, SECOND } from "../../../src/system/time.ts";
import { SPAMMER, siteWithAkismet } from "../../support/akismet.ts";
import { newMails } from "../../support/mail.ts";
import { ADMIN, reader } from "../../support/master.ts";

const HELD = { protection: "akismet", verdict: "hold", reason: "Akismet takes it for spam" };
const methodsOf = (requests) => requests.map(({ method }) => method);

test("Akismet's answer decides whether a note is held", async (t) => {
  const site = await siteWithAkismet(t);

  await t.test("spam stands until the answer, and then waits with its reason", async () => {
    const [good, spam] = [await site.postGood(), await site.postSpam()];
    assert.equal(site.note(spam).status, "visible");
    await site.ask();
    assert.deepEqual([site.note(good).status, site.note(spam).status], ["visible", "pending"]);
    assert.deepEqual(await site.findings(spam), [HELD]);
  });

  await t.test("what Akismet would discard is only held", async () => {
    site.akismet.interfere = () => ({ headers: { "X-akismet-pro-tip": "discard" } });
    const id = await site.postSpam();
    await site.ask();
    assert.equal(site.note(id).status, "pending");
    assert.match((await site.findings(id))[0].reason, /blatant/);
  });

  await t.test("it is asked once more when it wants to be", async () => {
    site.akismet.interfere = () => ({ headers: { "X-akismet-recheck-after": "120" } });
    await site.postGood();
    assert.equal((await site.ask()).length, 1);
    site.clock.now += 120 * SECOND;
    const reasons = (await site.ask()).map(({ form }) => form.recheck_reason);
    assert.deepEqual(reasons, ["recheck"]);
    assert.equal((await site.status()).waiting, 0);
  });

  await t.test("an edit is checked as a new note is", async () => {
    const author = await site.account("ann");
    const id = await site.postGood({}, author);
    await site.do("note edit", { id, text: "An offer" }, author);
    site.akismet.interfere = () => ({ body: "true" });
    const sent = (await site.ask()).map(({ form }) => [form.comment_content, form.recheck_reason]);
    assert.deepEqual(sent, [["An offer", "edit"]]);
    assert.equal(site.note(id).status, "pending");
  });

  await t.test("a note that a policy holds outlasts that policy's removal", async () => {
    await site.do("policy add", { kind: "word", value: "pills", do: "hold", yes: true });
    const id = await site.post("a", "Some pills", {}, reader());
    await site.ask();
    const protections = (await site.findings(id)).map(({ protection }) => protection);
    assert.deepEqual(protections, ["policies", "akismet"]);
    await site.do("policy remove", { ids: [1], yes: true });
    assert.equal(site.note(id).status, "pending");
  });

  await t.test("a report leaves the note standing, and the other findings too", async () => {
    site.configure({ protect_akismet: "report", protect_links: "report", max_links: 0 });
    const id = await site.post("a", "See https://spam.example", {}, reader());
    await site.ask();
    assert.equal(site.note(id).status, "visible");
    const found = (await site.findings(id)).map((each) => `${each.protection} ${each.verdict}`);
    assert.deepEqual(found, ["links report", "akismet report"]);
  });
});

test("an answer that comes too late holds nothing", async (t) => {
  const site = await siteWithAkismet(t);
  const author = await site.account("ann");
  const meanwhile = (act) => {
    site.akismet.interfere = async () => {
      site.akismet.interfere = () => {};
      await act();
      return { body: "true" };
    };
  };

  await t.test("after an edit", async () => {
    const id = await site.postGood({}, author);
    meanwhile(() => site.do("note edit", { id, text: "A better tip" }, author));
    assert.deepEqual(methodsOf(await site.ask()), ["comment-check", "comment-check"]);
    assert.equal(site.note(id).status, "visible");
  });

  await t.test("after an approval, of which Akismet is then told", async () => {
    site.configure({ review_anonymous: true });
    const id = await site.postGood();
    meanwhile(() => site.change("approve", id));
    assert.deepEqual(methodsOf(await site.ask()), ["comment-check", "submit-ham"]);
    assert.equal(site.note(id).status, "visible");
  });

  await t.test("but the removal of a policy is no approval", async () => {
    await site.do("policy add", { kind: "word", value: "tip", do: "hold", yes: true });
    const id = await site.postGood({}, author);
    meanwhile(() => site.do("policy remove", { ids: [1], yes: true }));
    await site.ask();
    assert.equal(site.note(id).status, "pending");
  });
});

test("the moderators' corrections go back to Akismet", async (t) => {
  const site = await siteWithAkismet(t);
  const checked = async (posting) => ({ id: await posting, check: (await site.ask())[0] });

  await t.test("an approval sends the values of the check as ham", async () => {
    const { id, check } = await checked(site.postSpam());
    site.clock.now += MINUTE;
    await site.change("approve", id);
    const sent = (await site.ask()).map(({ method, form }) => ({ method, form }));
    assert.deepEqual(sent, [{ method: "submit-ham", form: check.form }]);
  });

  await t.test("a removal as spam is sent, and so is its undo", async () => {
    const { id } = await checked(site.postGood());
    const { action } = await site.do("note delete", { id, reason: "spam" });
    assert.deepEqual(methodsOf(await site.ask()), ["submit-spam"]);
    await site.do("undo", { action, yes: true });
    assert.deepEqual(methodsOf(await site.ask()), ["submit-ham"]);
  });

  await t.test("the hammer's removals are sent", async () => {
    const spammer = await site.account("sam");
    await checked(site.postGood({}, spammer));
    await site.do("hammer", { handle: "sam", yes: true });
    assert.deepEqual(methodsOf(await site.ask()), ["submit-spam"]);
  });

  await t.test("agreement, another reason and an unchecked note send nothing", async () => {
    const { id: caught } = await checked(site.postSpam());
    const { id: useless } = await checked(site.postGood());
    await site.do("note delete", { id: caught, reason: "spam" });
    await site.do("note delete", { id: useless, reason: "useless" });
    await site.do("note delete", { id: await site.post("a"), reason: "spam" });
    assert.deepEqual(await site.ask(), []);
  });
});

test("nobody is mailed of a reply that Akismet holds, until it is approved", async (t) => {
  const site = await siteWithAkismet(t, { flag_mail_delay: 0 });
  const [ann, wes] = [
    await site.account("ann", "member", "ann@example.org"),
    await site.account("wes", "writer", "wes@example.org"),
  ];
  const parent = await site.post("a", "A tip", { notify: true }, ann);
  const recipients = async () => (await newMails(site)).map(({ to }) => to).sort();
  await site.do("mail subscribe", { topic: "posts" }, wes);

  const id = await site.post("a", "An offer", { name: SPAMMER, replyTo: parent }, reader());
  assert.deepEqual(await recipients(), []);
  await site.ask();
  site.clock.now += MINUTE;
  assert.deepEqual(await recipients(), []);

  await site.change("approve", id, ADMIN);
  site.clock.now += MINUTE;
  assert.deepEqual(await recipients(), ["ann@example.org", "wes@example.org"]);
});
