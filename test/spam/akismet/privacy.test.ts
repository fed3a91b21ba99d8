import assert from "node:assert/strict";
import { test } from "node:test";
import { parseSettings, readConfig } from "../../../src/instance/config.ts";
import { OUTBOX_SEAL } from "../../../src/notify/outbox.ts";
import { KEY, siteWithAkismet } from "../../support/akismet.ts";
import { reader, scratch, writeFiles } from "../../support/master.ts";

const NO_IP = "127.0.0.1";

test("Akismet is sent what the docs list", async (t) => {
  const site = await siteWithAkismet(t, { site: "https://docs.example.org/" });
  const formOf = async (posting) => (await posting) && (await site.ask())[0].form;

  await t.test("as a form, in its own parameters", async () => {
    await site.post("a", "Größe & 1+1=2", { name: "Ann", email: "ann@example.org" }, reader());
    const [{ verb, method, headers, form }] = await site.ask();
    assert.deepEqual([verb, method], ["POST", "comment-check"]);
    assert.match(headers["content-type"], /^application\/x-www-form-urlencoded/);
    assert.match(headers["user-agent"], /^mirrornotes\/\d/);
    assert.deepEqual(form, {
      api_key: KEY,
      blog: "https://docs.example.org/",
      blog_charset: "UTF-8",
      permalink: "https://docs.example.org/a",
      comment_type: "comment",
      comment_content: "Größe & 1+1=2",
      comment_date_gmt: "2030-05-10T12:00:00.000Z",
      comment_author: "Ann",
      comment_author_email: "ann@example.org",
      user_ip: "192.0.2.1",
    });
  });

  await t.test("of an IPv6 address, only the network", async () => {
    const form = await formOf(site.postGood({}, reader("2001:db8:1:2:3:4:5:6")));
    assert.equal(form.user_ip, "2001:db8:1:2::");
  });

  await t.test("never an account's email address", async () => {
    const ann = await site.account("ann", "member", "ann@example.org");
    const form = await formOf(site.postGood({}, ann));
    assert.deepEqual([form.comment_author_email, form.user_ip], [undefined, NO_IP]);
  });

  await t.test("no IP address that has expired", async () => {
    site.configure({ keep_addresses_days: 0 });
    assert.equal((await formOf(site.postGood())).user_ip, NO_IP);
  });
});

test("Akismet is not sent", async (t) => {
  const site = await siteWithAkismet(t);
  const member = await site.account("ann");
  const queued = () => site.db.column("SELECT message FROM outbox");

  await t.test("a moderator's note, a preview or an import", async () => {
    await site.post("a");
    await site.do("note add", { page: "a", text: "A tip" }, member, { preview: true });
    writeFiles(site.folder, { "old.jsonl": JSON.stringify({ page: "a", text: "An old tip" }) });
    await site.import("old.jsonl");
    assert.deepEqual(queued(), []);
  });

  await t.test("the note of an author whom a rule allows", async () => {
    await site.do("policy add", { kind: "address", value: "192.0.2.9", do: "allow", yes: true });
    await site.postGood({}, reader("192.0.2.9"));
    assert.deepEqual(queued(), []);
  });

  await t.test("a private note, even one that was public when it was queued", async () => {
    await site.post("secret", "Public at first", {}, member);
    await site.do("group add", { name: "staff", pages: ["secret"], private: true });
    await site.do("group role", { group: "staff", handle: "ann", role: "member" });
    await site.post("secret", "Private from the start", {}, member);
    assert.equal(queued().length, 1);
    assert.deepEqual(await site.ask(), []);
  });

  await t.test("an erased note, of which the queue never held more than the number", async () => {
    const id = await site.postGood({ name: "Ann", email: "ann@example.org" });
    const messages = queued().map((each) => JSON.parse(site.master.keys.unseal(OUTBOX_SEAL, each)));
    assert.deepEqual(messages, [{ task: "check", id, version: 1 }]);
    await site.do("note erase", { id, yes: true });
    assert.deepEqual(await site.ask(), []);
  });

  await t.test("a correction of a note that has been erased since", async () => {
    const id = await site.postGood();
    await site.ask();
    await site.do("note delete", { id, reason: "spam" });
    await site.do("note erase", { id, yes: true });
    assert.deepEqual(await site.ask(), []);
  });

  await t.test("anything once it is off, not even what was waiting", async () => {
    await site.postGood();
    site.configure({ protect_akismet: "off" });
    await site.postGood();
    assert.equal(queued().length, 1);
    assert.deepEqual(await site.ask(), []);
    assert.deepEqual(queued(), []);
  });
});

test("a key alone does not switch it on", () => {
  assert.equal(parseSettings({ akismet_key: KEY }, "test").protect_akismet, "off");
});

test("the refusal of a mistyped key does not repeat it", (t) => {
  const folder = scratch(t);
  for (const value of ["123456abcdef", "123456789012", '"123456 789012"']) {
    writeFiles(folder, { "config.toml": `akismet_key = ${value}\n` });
    assert.throws(
      () => readConfig(`${folder}/config.toml`),
      ({ message }) => message.includes("akismet_key") && !message.includes("123456"),
    );
  }
});
