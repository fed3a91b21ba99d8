import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { mirrorLayout } from "../../src/mirror/state.ts";
import { watch } from "../../src/mirror/watch.ts";
import { filesUnder } from "../../src/system/files.ts";
import { DAY } from "../../src/system/time.ts";
import { everyObject, mirroredPage, publishedPaths } from "../support/bundle.ts";
import { cleanUp, eventually, newSite } from "../support/master.ts";
import { cli, start } from "../support/process.ts";
import { newServedSite } from "../support/server.ts";

function startWatching(t, site, source, interval) {
  const dest = join(site.folder, "www");
  const stop = new AbortController();
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const watching = watch({ source, dest, interval, signal: stop.signal, warn, onPull() {} });
  cleanUp(t, () => stop.abort() ?? watching);
  const shows = (count) => eventually(() => assert.equal(mirroredPage(dest, "a").count, count));
  return { warnings, shows };
}

test("a watching mirror hears of a change from the master, without polling", async (t) => {
  const site = await newServedSite(t);
  const { shows } = startWatching(t, site, `${site.url}/bundle.git`, DAY);
  for (const count of [1, 2, 3]) {
    await site.post("a");
    await shows(count);
  }

  await t.test("and drops an erased note from git's data as it goes on", async () => {
    const id = await site.post("a", "doomed-marker");
    await shows(4);
    await site.do("note erase", { id, yes: true });
    await shows(3);
    await site.post("a");
    await shows(4);
    const { repository } = mirrorLayout(join(site.folder, "www"));
    await eventually(() => assert.doesNotMatch(everyObject(repository), /doomed-marker/));
  });
});

test("a watching mirror outlives the master's downtime", async (t) => {
  const site = await newServedSite(t);
  const { shows, warnings } = startWatching(t, site, `${site.url}/bundle.git`, 100);
  await site.post("a");
  await shows(1);
  await site.stop();
  await eventually(() => assert.match(warnings.join(), /git fetch failed/));
  await site.post("a");
  await site.start();
  await shows(2);
});

test("a source that is no master is polled, from before its first publish", async (t) => {
  const site = await newSite(t);
  const { shows } = startWatching(t, site, site.bundle, 50);
  for (const count of [1, 2]) {
    await site.post("a");
    await site.publish();
    await shows(count);
  }
});

test("a pull that was killed is completed by the next", async (t) => {
  const site = await newSite(t);
  await Promise.all(Array.from({ length: 400 }, (_, index) => site.post(`page-${index}`)));
  await site.publish();
  const dest = join(site.folder, "www");
  const doomed = start(t, "cli", ["pull", site.bundle, dest]);
  await eventually(() => assert.ok(existsSync(join(dest, "pages"))));
  doomed.kill("SIGKILL");
  await doomed.ended;
  assert.equal((await cli(t, ["pull", site.bundle, dest])).code, 0);
  assert.deepEqual(filesUnder(dest), publishedPaths(site.bundle));
});
