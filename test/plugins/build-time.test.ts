import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pullForBuild } from "../../src/plugins/build-time.ts";
import { checkOptions } from "../../src/plugins/options.ts";
import { scratch, writeFiles } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";

const ANOTHER_KEY = `ed25519:${"A".repeat(43)}`;

test("a build with the master's key", async (t) => {
  const master = await newServedSite(t);
  await master.post("guide", "Write `<img onerror=x>` with care.");
  await master.publish();
  const { publicKey } = await (await fetch(`${master.url}/bundle/manifest.json`)).json();
  async function pullWith(options) {
    const warnings = [];
    const checked = checkOptions({ master: master.url, key: publicKey, ...options });
    const pulled = await pullForBuild(checked, (message) => warnings.push(message));
    return { pulled, warnings: warnings.join("\n") };
  }

  await t.test("writes the notes into its pages, and gives the search nothing", async (t) => {
    const site = scratch(t);
    writeFiles(site, { "guide/index.html": '<div data-mirrornotes="guide"></div>' });
    const { pulled } = await pullWith({});
    await pulled.addTo(site, "/project");
    const html = readFileSync(join(site, "guide/index.html"), "utf8");
    assert.match(html, /href="\/project\/mirrornotes\/embed.css".*with care/s);
    assert.ok(existsSync(join(site, "mirrornotes/embed.css")));
    assert.equal(pulled.searchTexts.size, 0);
  });

  await t.test("gives a search the notes' text without markup", async () => {
    const { pulled } = await pullWith({ search: true });
    assert.deepEqual([...pulled.searchTexts], [["guide", "Write ` img onerror=x ` with care."]]);
  });

  await t.test("takes nothing that another key has signed", async () => {
    const { pulled, warnings } = await pullWith({ key: ANOTHER_KEY });
    assert.equal(pulled, undefined);
    assert.match(warnings, /could not be pulled.*key/);
  });

  await t.test("goes on with a warning while the master is down", async () => {
    await master.stop();
    const { pulled, warnings } = await pullWith({}).finally(() => master.start());
    assert.equal(pulled, undefined);
    assert.match(warnings, /only the script will show them/);
  });
});
