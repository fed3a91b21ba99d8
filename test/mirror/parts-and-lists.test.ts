import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PARTS } from "../../src/bundle/parts.ts";
import { pagePaths } from "../../src/bundle/paths.ts";
import { inject } from "../../src/mirror/inject.ts";
import { pull } from "../../src/mirror/pull.ts";
import { filesUnder } from "../../src/system/files.ts";
import { filesOfPage, publishedPaths } from "../support/bundle.ts";
import { newSite, refuses, writeFiles } from "../support/master.ts";

async function newMirror(t, settings) {
  const site = await newSite(t, settings);
  const dest = join(site.folder, "www");
  async function sync(options) {
    await site.publish();
    return pull({ source: site.bundle, dest, ...options });
  }
  return { ...site, dest, sync };
}

const pageFilesIn = (paths) => paths.filter((path) => path.startsWith("pages/"));

test("a mirror of some parts", async (t) => {
  const site = await newMirror(t, { phpnet: true });
  const { dest } = site;
  const injection = { site: join(site.folder, "docs"), from: dest };
  writeFiles(injection.site, { "a.html": '<div data-mirrornotes="a"></div>' });
  await site.post("a", "A tip");

  await t.test("has the sections for the script, and inject can use them", async () => {
    await site.sync({ only: ["script"] });
    assert.deepEqual(pageFilesIn(filesUnder(dest)), [pagePaths("a").fragment]);
    await inject(injection);
    assert.match(readFileSync(join(injection.site, "a.html"), "utf8"), /A tip/);
  });

  await t.test("remembers its choice", async () => {
    await site.post("b");
    assert.deepEqual((await site.sync()).parts, ["script"]);
    const sections = ["a", "b"].map((key) => pagePaths(key).fragment).sort();
    assert.deepEqual(pageFilesIn(filesUnder(dest)), sections);
  });

  await t.test("leaves nothing of an earlier choice behind", async () => {
    await site.sync({ only: ["phpnet"] });
    const forPhp = publishedPaths(site.bundle).filter((path) => path.startsWith("backend/"));
    assert.deepEqual(filesUnder(dest), [...forPhp, "manifest.json"]);
  });

  await t.test("is refused by inject if it has no sections", async () => {
    await site.sync({ only: ["json"] });
    await refuses(inject(injection), "invalid_bundle", /--only script/);
  });

  await t.test("can have all again", async () => {
    await site.sync({ only: PARTS });
    assert.deepEqual(filesUnder(dest), publishedPaths(site.bundle));
  });
});

test("the command after a pull", async (t) => {
  const site = await newMirror(t);
  const copies = join(site.folder, "copies");
  const run = `mkdir ${copies} && cp "$MIRRORNOTES_CHANGED" "$MIRRORNOTES_REMOVED" ${copies}`;
  async function listsOf(options) {
    rmSync(copies, { recursive: true, force: true });
    await site.sync({ run, ...options });
    return filesUnder(copies).map(
      (name) => readFileSync(join(copies, name), "utf8").match(/.+/g) ?? [],
    );
  }
  const everyFile = () => publishedPaths(site.bundle).filter((path) => path !== "manifest.json");
  const doomed = await site.post("a");
  await site.sync();

  await t.test("is given every file but the manifest at first", async () => {
    assert.deepEqual(await listsOf(), [everyFile(), []]);
  });

  await t.test("does not run while nothing changes", async () => {
    assert.deepEqual(await listsOf(), []);
  });

  await t.test("is given all that has changed since it last succeeded", async () => {
    await site.post("b");
    await refuses(site.sync({ run: "false" }), "command_failed");
    await site.change("delete", doomed);
    await site.sync();
    const [changed, removed] = await listsOf();
    assert.deepEqual(pageFilesIn(changed), filesOfPage("b"));
    assert.deepEqual(pageFilesIn(removed), filesOfPage("a"));
  });

  await t.test("is given what a pull had written before it broke off", async () => {
    await site.post("c");
    writeFiles(site.dest, { [`${pagePaths("c").json}/obstacle`]: "" });
    await assert.rejects(site.sync({ run }), /EISDIR/);
    rmSync(join(site.dest, pagePaths("c").json), { recursive: true });
    const [changed] = await listsOf();
    assert.deepEqual(pageFilesIn(changed), filesOfPage("c"));
  });

  await t.test("is given every file by a full pull", async () => {
    assert.deepEqual(await listsOf({ full: true }), [everyFile(), []]);
  });
});
