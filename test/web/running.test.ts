import assert from "node:assert/strict";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { diagnose } from "../../src/doctor.ts";
import { backUp } from "../../src/instance/backup.ts";
import { rotateSigningKey } from "../../src/instance/keys.ts";
import { Master } from "../../src/master.ts";
import { pull } from "../../src/mirror/pull.ts";
import { listRepository } from "../../src/publish/lists.ts";
import { restore } from "../../src/restore.ts";
import { withLock } from "../../src/system/lock.ts";
import { DAY, MINUTE } from "../../src/system/time.ts";
import { git } from "../support/bundle.ts";
import { ADMIN, cleanUp, eventually, newSite, refuses } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";
import { startSmtp } from "../support/smtp.ts";

test("health fails while publishing is stuck", async (t) => {
  const site = await newServedSite(t);
  const status = async () => (await site.api("GET", "/healthz")).body.publishing;
  await withLock(site.master.layout.publishLock, async () => {
    await site.post("a");
    await eventually(async () => {
      site.clock.now += 11 * MINUTE;
      assert.equal(await status(), "stuck");
    });
  });
  await eventually(async () => assert.equal(await status(), "ok"));
});

test("metrics are for owners and listed IP addresses", async (t) => {
  const site = await newServedSite(t);
  await site.account("max", "moderator");
  await site.post("a");
  const metrics = (headers) => fetch(`${site.url}/metrics`, { headers });
  const refused = await metrics();

  await t.test("a reader and a moderator are refused", async () => {
    assert.equal(refused.status, 401);
    assert.equal((await metrics(await site.bearer("max"))).status, 403);
  });

  await t.test("even a refusal has the security headers", () => {
    assert.equal(refused.headers.get("x-content-type-options"), "nosniff");
  });

  await t.test("an owner sees the counts of notes and requests", async () => {
    const text = await (await metrics(await site.bearer())).text();
    assert.match(text, /^mirrornotes_notes\{kind="visible"\} 1$/m);
    assert.match(
      text,
      /^mirrornotes_request_seconds_count\{.*route="\/metrics",status="401"\} 1$/m,
    );
  });

  await t.test("a listed IP address is let in, unless it forwards for another", async () => {
    site.configure({ metrics_from: ["127.0.0.1"] });
    assert.equal((await metrics()).status, 200);
    assert.equal((await metrics({ "x-forwarded-for": "192.0.2.1" })).status, 401);
  });
});

test("the signing key is rotated", async (t) => {
  const site = await newSite(t);
  const [dest, late, stolen] = ["mirror", "late", "stolen"].map((name) => join(site.folder, name));
  await site.do("policy add", { kind: "word", value: "pills", do: "hold", yes: true });
  const { key } = await site.do("policy share", { list: "local", yes: true });
  await site.publish();
  await pull({ source: site.bundle, dest, key });
  await backUp(site.master, `${stolen}.backup`);

  for (const _ of "12") await rotateSigningKey(site.master.layout.keys);
  await site.publish();
  const { key: newest } = await site.do("status");
  assert.notEqual(newest, key);

  await t.test("old and new mirrors follow from the first key", async () => {
    for (const folder of [dest, late])
      assert.equal((await pull({ source: site.bundle, dest: folder, key })).key, newest);
  });

  await t.test("so does a list's subscriber", async () => {
    const url = listRepository(site.master.layout, "local");
    assert.equal((await site.do("policy subscribe", { url, key })).added, 1);
  });

  await restore(`${stolen}.backup`, stolen);
  const thief = Master.open(stolen, { clock: () => site.clock.now + DAY });
  cleanUp(t, () => thief.close());

  await t.test("a mirror then refuses the old key", async () => {
    await thief.publish(ADMIN);
    await refuses(
      pull({ source: thief.layout.bundle, dest }),
      "invalid_bundle",
      /retired that key/,
    );
  });

  await t.test("it also refuses a rival rotation from the old key", async () => {
    await rotateSigningKey(thief.layout.keys);
    await thief.publish(ADMIN);
    await refuses(
      pull({ source: thief.layout.bundle, dest, key }),
      "invalid_bundle",
      /this mirror trusts/,
    );
  });
});

test("the doctor names each thing that is wrong", async (t) => {
  const smtp = await startSmtp(t);
  const site = await newSite(t, { smtp_url: smtp.url, remotes: ["../remote.git"] });
  const failing = async () =>
    (await diagnose(site.dir)).filter(({ ok }) => !ok).map(({ check }) => check);
  site.configure({ smtp_url: smtp.url.replace("p%40ss", "wrong") });
  chmodSync(site.master.layout.config, 0o644);
  assert.deepEqual(await failing(), ["secrets", "mail", "remote"]);

  site.configure({ smtp_url: smtp.url });
  chmodSync(site.master.layout.config, 0o600);
  git(site.folder, "init", "--bare", "remote.git");
  assert.deepEqual(await failing(), []);
  assert.deepEqual(smtp.mails, []);
  site.configure({ titel: "x" });
  assert.deepEqual(await failing(), ["config"]);
});
