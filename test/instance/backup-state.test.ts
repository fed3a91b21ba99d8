import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { createMaster } from "../../src/cli/commands/init.ts";
import { backUp, backUpIfDue } from "../../src/instance/backup.ts";
import { backupState, describeBackups, rememberBackup } from "../../src/instance/backup-state.ts";
import { DAY } from "../../src/system/time.ts";
import { eventually, newSite, scratch } from "../support/master.ts";

const lackOf = ({ master }) => {
  const { text, isLacking } = describeBackups(backupState(master));
  return isLacking ? text : "";
};

test("a new site has a folder for daily backups", async (t) => {
  const { config } = await createMaster(join(scratch(t), "master"));
  assert.deepEqual([config.backup_dir, config.backup_hours], ["backups", 24]);
});

test("a site is told that it has no backup, none off its disk, or only old ones", async (t) => {
  const site = await newSite(t);
  assert.match(lackOf(site), /no backup, and none is made/);
  const { file } = await backUp(site.master, join(site.folder, "by-hand.backup"));
  await rememberBackup(site.master, file);
  assert.match(lackOf(site), /no backup off this disk/);
  rmSync(file);
  site.configure({ backup_dir: "backups" });
  await eventually(() => assert.match(lackOf(site), /no backup yet/));
  await backUpIfDue(site.master);
  assert.match(lackOf(site), /^The last was made at 2030-05-10.* no backup off this disk/);
  site.clock.now += 3 * DAY;
  assert.match(lackOf(site), /have stopped/);
});

test("a backup on another device counts as off this disk, and so does Litestream", async (t) => {
  const site = await newSite(t);
  // The one file that every system has on a device other than its disks.
  await rememberBackup(site.master, "/dev/null");
  assert.equal(lackOf(site), "");

  const replicated = await newSite(t);
  replicated.db.exec("CREATE TABLE _litestream_seq (id INTEGER PRIMARY KEY, seq INTEGER)");
  assert.equal(lackOf(replicated), "");
});
