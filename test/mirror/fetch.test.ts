import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { pagePaths } from "../../src/bundle/paths.ts";
import { pull } from "../../src/mirror/pull.ts";
import { mirrorLayout } from "../../src/mirror/state.ts";
import { readIfPresent } from "../../src/system/files.ts";
import { COMMITS_PER_PACK } from "../../src/system/repository.ts";
import { contentsOf, everyObject, git, gitAsync, mirroredPage } from "../support/bundle.ts";
import { newSite } from "../support/master.ts";
import { listen, newServedSite } from "../support/server.ts";

const SHARE_OF_FIRST_PULL = 0.05;
const PAGES = 12;
const noise = () => randomBytes(9000).toString("base64").replace(/.{60}/g, "$& ");

/** Passes requests on to the master, and notes each. */
async function newProxy(t, target, { hides = /^$/ } = {}) {
  const seen = { bytes: 0, paths: [] };
  const url = await listen(t, (incoming, outgoing) => {
    const { url: path, method, headers } = incoming;
    seen.paths.push(path);
    if (hides.test(path)) return outgoing.writeHead(404).end();
    const onward = request(target + path, { method, headers }, (answer) => {
      answer.on("data", ({ length }) => {
        seen.bytes += length;
      });
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
    });
    incoming.pipe(onward);
  });
  return async (dest) => {
    Object.assign(seen, { bytes: 0, paths: [] });
    await pull({ source: `${url}/bundle.git`, dest });
    return { ...seen };
  };
}

const packsOf = (dest) =>
  readdirSync(join(mirrorLayout(dest).repository, "objects/pack")).filter((name) =>
    name.endsWith(".pack"),
  );

const packedBytes = (dest) =>
  packsOf(dest)
    .map((name) => statSync(join(mirrorLayout(dest).repository, "objects/pack", name)).size)
    .reduce((sum, size) => sum + size);

function assertIsClean(dest) {
  const { repository } = mirrorLayout(dest);
  assert.doesNotMatch(everyObject(repository), /doomed-marker/);
  git(repository, "fsck", "--full");
  assert.doesNotMatch(readFileSync(join(repository, "config"), "utf8"), /promisor|partial/i);
}

test("pulls over HTTP", async (t) => {
  const site = await newServedSite(t);
  await Promise.all(Array.from({ length: PAGES }, (_, page) => site.post(`p${page}`, noise())));
  await site.post("a", "Stays");
  const doomed = await site.post("a", "doomed-marker");
  await site.publish();
  const [dest, other] = [join(site.folder, "www"), join(site.folder, "other")];
  const fromMaster = await newProxy(t, site.url);
  const fromHost = await newProxy(t, site.url, { hides: /changes/ });
  const limit = (await fromMaster(dest)).bytes * SHARE_OF_FIRST_PULL;
  await fromHost(other);

  await t.test("a new note takes one fetch", async () => {
    await site.post("a");
    await site.publish();
    const { paths } = await fromMaster(dest);
    assert.equal(paths.filter((path) => path.includes("info/refs")).length, 1);
    assert.equal(mirroredPage(dest, "a").count, 3);
  });

  await site.do("note erase", { id: doomed, yes: true });
  await site.publish();
  for (const [source, pullFrom, folder] of [
    ["a master", fromMaster, dest],
    ["another host", fromHost, other],
  ]) {
    await t.test(`after an erasure, ${source} sends little, and the text is dropped`, async () => {
      const { bytes } = await pullFrom(folder);
      assert.ok(bytes < limit, `${bytes} bytes, and ${limit} are allowed`);
      assert.equal(mirroredPage(folder, "a").count, 2);
      assertIsClean(folder);
    });
  }

  await t.test("the master hands out no object that its branch has left behind", async () => {
    const path = pagePaths("a").json;
    const current = git(site.bundle, "rev-parse", `main:${path}`);
    const left = git(site.bundle, "hash-object", "-w", site.master.layout.config);
    const commit = git(site.bundle, "commit-tree", "-m", "left behind", "main:");
    git(site.folder, "init", "--bare", "asker.git");
    const fetch = (id) =>
      gitAsync(join(site.folder, "asker.git"), "fetch", `${site.url}/bundle.git`, id);
    await fetch(current);
    for (const id of [left, commit]) await assert.rejects(fetch(id), /not our ref/);
  });
});

test("a mirror follows an erasure from a source", async (t) => {
  const site = await newSite(t);
  await Promise.all(Array.from({ length: PAGES }, (_, page) => site.post(`p${page}`, noise())));
  await site.post("a", "Stays");
  const doomed = await site.post("a", "doomed-marker");
  await site.publish();
  const [first, remote, unfiltered] = ["first", "remote.git", "unfiltered.git"].map((name) =>
    join(site.folder, name),
  );
  await pull({ source: site.bundle, dest: join(first, "www") });
  cpSync(site.bundle, remote, { recursive: true });
  await site.do("note erase", { id: doomed, yes: true });
  await site.publish();
  git(site.bundle, "push", "--force", remote, "main");
  git(site.bundle, "update-server-info");
  cpSync(site.bundle, unfiltered, { recursive: true });
  git(unfiltered, "config", "uploadpack.allowFilter", "false");
  const plainServer = await listen(t, ({ url }, response) => {
    const content = readIfPresent(join(site.bundle, url.replace(/\?.*/, "")));
    response.writeHead(content ? 200 : 404).end(content);
  });

  for (const [name, source, isSparing] of [
    ["on this machine", `file://${site.bundle}`, true],
    ["that still has the old commits", remote, true],
    ["that offers no filter", unfiltered, false],
    ["on a plain web server", plainServer, false],
  ]) {
    await t.test(name, async () => {
      cpSync(first, join(site.folder, name), { recursive: true });
      const dest = join(site.folder, name, "www");
      const before = packedBytes(dest);
      const onPull = () =>
        assert.equal(packedBytes(dest) - before < before * SHARE_OF_FIRST_PULL, isSparing);
      await pull({ source, dest, onPull });
      assert.equal(mirroredPage(dest, "a").count, 1);
      assertIsClean(dest);
    });
  }
});

test("many packs are merged, and later pulls build on what is left", async (t) => {
  const site = await newSite(t);
  const dest = join(site.folder, "www");
  const sync = () => site.publish().then(() => pull({ source: site.bundle, dest }));
  const id = await site.post("a");
  await sync();
  const before = contentsOf(dest)[pagePaths("a").json];
  const packs = join(mirrorLayout(dest).repository, "objects/pack");
  const [first] = packsOf(dest);
  await site.vote(id, "up");
  await sync();
  const small = packsOf(dest).find((name) => name !== first);
  for (let copy = 0; copy < COMMITS_PER_PACK; copy += 1) {
    for (const ending of ["pack", "idx"])
      cpSync(join(packs, small.replace(/pack$/, ending)), join(packs, `pack-${copy}.${ending}`));
  }
  await sync();
  assert.equal(packsOf(dest).length, 2);
  assert.ok(packsOf(dest).includes(first));
  await site.vote(id, "none");
  await sync();
  assert.equal(contentsOf(dest)[pagePaths("a").json], before);
  assertIsClean(dest);
});
