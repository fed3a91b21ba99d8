import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { backUp, backUpIfDue, backUpInto } from "../src/instance/backup.ts";
import { pull } from "../src/mirror/pull.ts";
import { restore } from "../src/restore.ts";
import { filesUnder } from "../src/system/files.ts";
import { DAY, MINUTE } from "../src/system/time.ts";
import { contentsOf, mirroredPage } from "./support/bundle.ts";
import { newSite, refuses, writeFiles } from "./support/master.ts";
import { cli } from "./support/process.ts";

test("a backup taken while writing stands the master up again", async (t) => {
  const site = await newSite(t, { attachments: "all" }, { now: Date.now() - MINUTE });
  writeFiles(site.dir, { "templates/embed.css": "/* ours */", file: "Some bytes" });
  await site.do("note attach", {
    id: await site.post("a", "Before"),
    path: join(site.dir, "file"),
  });
  const [file, dest, old] = ["backup", "mirror", "old.git"].map((name) => join(site.folder, name));
  const [{ revision }] = await Promise.all([backUp(site.master, file), site.vote(1, "up")]);
  await site.post("a", "After");

  await t.test("the backup is readable by its owner alone", () => {
    assert.equal(statSync(file).mode & 0o777, 0o600);
  });

  await site.publish();
  await pull({ source: site.bundle, dest });
  cpSync(site.bundle, old, { recursive: true });

  await t.test("a master that is in use is not replaced", async () => {
    const refused = await cli(t, ["--dir", site.dir, "restore", file]);
    assert.equal(refused.code, 1);
    assert.match(refused.stderr, /is in use/);
  });

  await t.test("a restore goes back to the backup, and keeps what it replaced", async () => {
    site.master.close();
    const { replaced, revision: restored } = await restore(file, site.dir);
    assert.equal(restored, revision);
    assert.equal(existsSync(join(replaced, "ledger.db")), true);
  });

  await t.test("a mirror follows, with the backup's notes, files and templates", async () => {
    await cli(t, ["--dir", site.dir, "publish"]);
    await pull({ source: site.bundle, dest });
    const [{ text, attachments }, ...others] = mirroredPage(dest, "a").notes;
    assert.equal(text, "Before");
    assert.deepEqual(others, []);
    assert.equal(contentsOf(dest)[attachments[0].file], "Some bytes");
    assert.equal(contentsOf(dest)["embed.css"], "/* ours */");
  });

  await t.test("the mirror then refuses the bundle from before the restore", async () => {
    await refuses(pull({ source: old, dest }), "invalid_bundle", /older/);
  });
});

test("a damaged backup replaces nothing", async (t) => {
  const site = await newSite(t);
  await site.post("a", "The one true text");
  const file = join(site.folder, "backup");
  await backUp(site.master, file);
  await refuses(backUp(site.master, site.master.layout.config), "conflict");
  site.master.close();

  const whole = readFileSync(file, "latin1");
  const before = contentsOf(site.dir);
  for (const damaged of [
    whole.slice(0, -5000),
    whole.replace("one true", "one fake"),
    whole.replace("BEGIN PRIVATE", "BEGIN PRIVATX"),
    "",
    "text",
  ]) {
    writeFileSync(file, damaged, "latin1");
    await refuses(restore(file, site.dir), "damaged", /Nothing was restored/);
    assert.deepEqual(contentsOf(site.dir), before);
  }
});

test("a damaged database makes no backup, and pushes none out", async (t) => {
  const site = await newSite(t, { backup_keep: 1 });
  await site.post("a", "The one true text");
  const folder = join(site.folder, "backups/");
  const backUpNow = () => cli(t, ["--dir", site.dir, "backup", folder]);
  await backUpInto(site.master, folder, 1);
  const good = contentsOf(folder);
  const { database } = site.master.layout;
  const index = site.db.value("SELECT rootpage FROM sqlite_schema WHERE name = 'events_by_type'");
  site.master.close();

  const whole = readFileSync(database);
  for (const [damaged, cause] of [
    [Buffer.from(whole).fill(7, (index - 1) * 4096, index * 4096), /SQLite reports/],
    [Buffer.from(whole.toString("latin1").replace("one true", "one fake"), "latin1"), /changed/],
  ]) {
    writeFileSync(database, damaged);
    const { code, stderr } = await backUpNow();
    assert.equal(code, 1);
    assert.match(stderr, /No backup was made, because ledger\.db is damaged/);
    assert.match(stderr, cause);
    assert.deepEqual(contentsOf(folder), good);
  }
});

test("a backup that is given up leaves nothing, and clears what a killed one left", async (t) => {
  const site = await newSite(t);
  const folder = join(site.folder, "backups");
  writeFiles(folder, { ".old.1.backup-draft": "killed", ".new.2.backup-draft": "under way" });
  utimesSync(join(folder, ".old.1.backup-draft"), 0, 0);
  await assert.rejects(backUp(site.master, join(folder, "backup"), AbortSignal.abort()), {
    name: "AbortError",
  });
  assert.deepEqual(filesUnder(folder), [".new.2.backup-draft"]);
});

test("scheduled backups come once an interval, and the oldest go", async (t) => {
  const site = await newSite(t, { backup_dir: "../backups", backup_keep: 2 });
  for (let step = 0; step < 6; step++) {
    await backUpIfDue(site.master);
    site.clock.now += DAY / 2;
  }
  assert.deepEqual(filesUnder(join(site.folder, "backups")), [
    "mirrornotes-20300511T120000Z.backup",
    "mirrornotes-20300512T120000Z.backup",
  ]);
});
