import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { backUp } from "../../src/instance/backup.ts";
import { Database } from "../../src/ledger/database.ts";
import { verifyLedger } from "../../src/ledger/verify.ts";
import { pull } from "../../src/mirror/pull.ts";
import { countNotes } from "../../src/notes/note.ts";
import { mailSignInLink } from "../../src/notify/sign-in-mail.ts";
import { filesUnder } from "../../src/system/files.ts";
import { withLock } from "../../src/system/lock.ts";
import { DAY } from "../../src/system/time.ts";
import { mirroredPage, publishedPage } from "../support/bundle.ts";
import { eventually, newSite, reader } from "../support/master.ts";
import { cli, serving } from "../support/process.ts";
import { listen } from "../support/server.ts";
import { startSmtp } from "../support/smtp.ts";

const OPEN = { notes_per_hour: 0, protect_bursts: "off", publish_interval: 0 };
const health = async ({ url }) => (await fetch(`${url}/healthz`)).json();
const isPublished = (site, text) =>
  eventually(() =>
    assert.ok(publishedPage(site.bundle, "a").notes.some((note) => note.text === text)),
  );

test("on a full disk a write is refused clearly, and works again once there is room", {
  skip: Boolean(spawnSync("prlimit").error),
}, async (t) => {
  const site = await newSite(t, OPEN);
  const server = await serving(t, site.dir);
  const limitFiles = (bytes) => spawnSync("prlimit", [`--pid=${server.pid}`, `--fsize=${bytes}:`]);
  await server.post("Before");
  await isPublished(site, "Before");

  limitFiles(0);
  const refused = await server.post("Lost?");
  assert.equal(refused.status, 507);
  assert.equal((await refused.json()).error.code, "disk_full");
  await site.post("a", "From beside");
  await eventually(async () => assert.equal((await health(server)).publishing, "failing"));
  await eventually(() => assert.match(server.stderr, /the disk is full/));

  limitFiles("unlimited");
  assert.equal((await server.post("After")).status, 201);
  await isPublished(site, "After");
  assert.equal(countNotes(site.db).visible, 3);
  assert.equal((await verifyLedger(site.master.ledger)).ok, true);
});

test("a bundle that is missing or corrupt is made again, and its mirror follows", async (t) => {
  const site = await newSite(t, OPEN, { now: Date.now() });
  const server = await serving(t, site.dir);
  const dest = join(site.folder, "mirror");
  const spoil = (test) => {
    for (const path of filesUnder(site.bundle)
      .filter(test)
      .map((name) => join(site.bundle, name))) {
      const bytes = readFileSync(path);
      rmSync(path);
      writeFileSync(path, bytes.fill(7, bytes.length >> 2, bytes.length >> 1));
    }
  };
  const faults = [
    () => rmSync(site.bundle, { recursive: true }),
    () => spoil((name) => name.startsWith("objects/")),
    () => spoil((name) => name.startsWith("refs/")),
    () => spoil((name) => name.endsWith(".pack")),
  ];
  for (const [index, fault] of faults.entries()) {
    await withLock(site.master.layout.publishLock, async () => fault());
    await server.post(`Note ${index}`);
    await eventually(async () => {
      await pull({ source: `${server.url}/bundle.git`, dest });
      assert.equal(mirroredPage(dest, "a").count, index + 1);
    });
  }
  await eventually(() => assert.match(server.stderr, /is gone, and is being made again/));
  await eventually(() => assert.match(server.stderr, /is damaged, and is being made again/));
});

test("a corrupt database is named, with the way to restore it", async (t) => {
  const site = await newSite(t);
  await site.post("a");
  const { database } = site.master.layout;
  const { file } = await backUp(site.master, join(site.folder, "backup"));
  site.master.close();
  const whole = readFileSync(database);
  const withoutTables = new Database(join(site.folder, "other.db"));
  withoutTables.exec("VACUUM");
  withoutTables.close();
  for (const damaged of [
    Buffer.from(whole).fill(7),
    Buffer.from(whole).fill(7, whole.length / 8),
    "",
    readFileSync(withoutTables.path),
  ]) {
    writeFileSync(database, damaged);
    const { code, stderr } = await cli(t, ["--dir", site.dir, "search"]);
    assert.equal(code, 1, stderr);
    assert.match(stderr, /ledger\.db is (damaged|empty).*mirrornotes restore FILE/);
  }
  await cli(t, ["--dir", site.dir, "restore", file]);
  assert.equal((await cli(t, ["--dir", site.dir, "--json", "search"])).json.notes.length, 1);
});

test("without git, notes are still taken, and are published once it is there", async (t) => {
  const site = await newSite(t, OPEN);
  const path = join(site.folder, "bin");
  mkdirSync(path);
  const server = await serving(t, site.dir, { PATH: path });
  assert.equal((await server.post("Kept")).status, 201);
  assert.equal((await health(server)).ok, false);
  await eventually(() => assert.match(server.stderr, /git was not found/));

  symlinkSync(
    spawnSync("sh", ["-c", "command -v git"]).stdout.toString().trim(),
    join(path, "git"),
  );
  await isPublished(site, "Kept");
  await eventually(async () => assert.equal((await health(server)).ok, true));
});

test("a master runs with a hanging remote and a dead mail server", async (t) => {
  const hanging = await listen(t, () => {});
  const smtp = await startSmtp(t);
  smtp.isDown = true;
  const site = await newSite(
    t,
    { ...OPEN, remotes: [`${hanging}/x.git`], smtp_url: smtp.url, log_requests: true },
    { now: Date.now() },
  );
  const server = await serving(t, site.dir);
  await site.run((context) => mailSignInLink(context, "zqx@example.org", "/"), reader());

  await t.test("a note is still published", async () => {
    await server.post("Arrives");
    await isPublished(site, "Arrives");
  });

  await t.test("a mail that failed is sent once the server is back", async () => {
    await eventually(() => assert.match(server.stderr, /A mail could not be sent/));
    await fetch(`${server.url}/sign-in/link?token=zqx`);
    smtp.isDown = false;
    await eventually(() => assert.equal(smtp.mails.length, 1));
  });

  await t.test("SIGTERM stops it cleanly", async () => {
    server.kill("SIGTERM");
    assert.equal(await server.ended, 0);
  });

  const log = server.stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

  await t.test("its log has the requests, and ends with the stop", () => {
    assert.equal(
      log.some(({ route }) => route === "/sign-in/link"),
      true,
    );
    assert.equal(log.at(-1).message, "stopped");
  });

  await t.test("its log has no token, email address, IP address or password", () => {
    assert.doesNotMatch(JSON.stringify(log.slice(1)), /zqx|127\.0\.0\.1|p%40ss/);
  });
});

test("a clock that steps back stops no write, no publish and no mirror", async (t) => {
  const site = await newSite(t, { notes_per_hour: 1 });
  const dest = join(site.folder, "mirror");
  for (const count of [1, 2]) {
    await site.vote(await site.post("a", "A note", {}, reader()), "up");
    await site.publish();
    await pull({ source: site.bundle, dest });
    assert.equal(mirroredPage(dest, "a").count, count);
    site.clock.now -= 3 * DAY;
  }
  assert.equal((await verifyLedger(site.master.ledger)).ok, true);
});
