import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pagePaths } from "../../src/bundle/paths.ts";
import { eventually, scratch } from "../support/master.ts";
import { cli, start } from "../support/process.ts";

test("the demo carries a note to its mirror, stops on Ctrl-C, and keeps the note", async (t) => {
  const folder = scratch(t);
  async function startDemo() {
    const demo = start(t, "demo", [], { MIRRORNOTES_DEMO_DIR: folder, PORT: "28080" });
    const site = await eventually(() => demo.stdout.match(/on a mirror +(\S+)/)[1]);
    const notes = async () => (await fetch(`${site}notes/${pagePaths("guide").json}`)).text();
    return { demo, site, notes };
  }
  const first = await startDemo();
  assert.match(await (await fetch(first.site)).text(), /Lantern/);
  await cli(t, ["--dir", join(folder, "master"), "note", "add", "guide", "--text", "Kept"]);
  await eventually(async () => assert.match(await first.notes(), /Kept/));
  first.demo.kill("SIGINT");
  assert.equal(await first.demo.ended, 0);

  const { count, notes } = JSON.parse(await (await startDemo()).notes());
  assert.deepEqual([count, notes[0].text], [7, "Kept"]);
});
