import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { publishStatus } from "../../src/publish/status.ts";
import { DAY } from "../../src/system/time.ts";
import { git, manifestOf, publishedPage } from "../support/bundle.ts";
import { eventually, writeFiles } from "../support/master.ts";
import { cli } from "../support/process.ts";
import { listen, newServedSite } from "../support/server.ts";

const hasCount = (bundle, key, count) =>
  eventually(() => assert.equal(publishedPage(bundle, key).count, count));

test("a lone change does not wait for the interval, and the next one does, unless it is a removal", async (t) => {
  const site = await newServedSite(t, { publish_interval: 3600 });
  await eventually(() => assert.equal(manifestOf(site.bundle).master, site.url));
  await sleep(200);
  await site.post("a");
  await hasCount(site.bundle, "a", 1);
  await site.post("a");
  await sleep(500);
  assert.equal(publishedPage(site.bundle, "a").count, 1);
  await site.change("delete", 1);
  await eventually(() => assert.equal(publishedPage(site.bundle, "a").notes[0].id, 2));
});

test("serve publishes what another process wrote, and a new day", async (t) => {
  const site = await newServedSite(t);
  await cli(t, ["--dir", site.dir, "note", "add", "a", "--text", "from cron"]);
  await hasCount(site.bundle, "a", 1);
  await site.post("b");
  await hasCount(site.bundle, "b", 1);
  site.clock.now += DAY;
  await eventually(() => assert.equal(manifestOf(site.bundle).inputs.day, "2030-05-11"));
});

test("a publish that fails shows in the health check, and recovers by itself", async (t) => {
  const site = await newServedSite(t);
  writeFiles(site.dir, { "templates/bundle/note.hbs": "{{#if}" });
  await site.post("a");
  await eventually(async () => assert.equal((await site.api("GET", "/healthz")).status, 503));
  rmSync(join(site.dir, "templates"), { recursive: true });
  await hasCount(site.bundle, "a", 1);
  await eventually(async () => assert.equal((await site.api("GET", "/healthz")).status, 200));
});

test("a hanging remote holds up nothing, and a failing one is retried", async (t) => {
  const silent = await listen(t, () => {});
  const site = await newServedSite(t);
  const late = join(site.folder, "late.git");
  site.configure({ remotes: [silent.replace("//", "//user:hunter2@"), late] });
  await site.post("a");
  await eventually(() => assert.match(site.warnings.join(), /late\.git is behind/));
  git(site.folder, "init", "--bare", late);
  site.clock.now += DAY;
  await site.post("a");
  await hasCount(late, "a", 2);
  assert.doesNotMatch(JSON.stringify(await publishStatus(site.master)), /hunter2/);
});
