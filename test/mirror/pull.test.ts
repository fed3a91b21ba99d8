import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { formatManifest, signManifest } from "../../src/bundle/manifest.ts";
import { pagePaths } from "../../src/bundle/paths.ts";
import { pull } from "../../src/mirror/pull.ts";
import { mirrorLayout } from "../../src/mirror/state.ts";
import { filesUnder } from "../../src/system/files.ts";
import { MINUTE } from "../../src/system/time.ts";
import {
  contentsOf,
  everyObject,
  git,
  manifestOf,
  mirroredPage,
  publishedPaths,
} from "../support/bundle.ts";
import { newSite, refuses, writeFiles } from "../support/master.ts";

const PAGE_AND_COUNT_FILES = 4;

async function mirroredSite(t) {
  const site = await newSite(t);
  const dest = join(site.folder, "www");
  await site.post("a", "first");
  await site.post("b", "second");
  await site.publish();
  await pull({ source: site.bundle, dest });
  return { ...site, dest, pull: (options) => pull({ source: site.bundle, dest, ...options }) };
}

/** A copy of the bundle with one more commit. With `sign`, as a master gone bad would make it. */
function forge(site, change, { sign = false } = {}) {
  const clone = join(site.folder, "forged");
  git(site.folder, "clone", site.bundle, clone);
  change(clone);
  git(clone, "add", "--all", "--force");
  if (sign) {
    git(clone, "rm", "--cached", "manifest.json");
    const { signature: _, ...fields } = manifestOf(site.bundle);
    const manifest = signManifest(
      { ...fields, tree: git(clone, "write-tree") },
      site.master.keys.signing,
    );
    writeFiles(clone, { "manifest.json": formatManifest(manifest) });
    git(clone, "add", "manifest.json");
  }
  git(clone, "commit", "-m", "forged");
  return clone;
}

async function assertKeepsFiles(site, options, code, message) {
  const before = contentsOf(site.dest);
  await refuses(site.pull(options), code, message);
  assert.deepEqual(contentsOf(site.dest), before);
  await site.post("c");
  await site.publish();
  await site.pull();
  assert.equal(mirroredPage(site.dest, "c").count, 1);
}

test("DEST holds the bundle's files and nothing else, as a plain clone does", async (t) => {
  const site = await mirroredSite(t);
  assert.deepEqual(filesUnder(site.dest), publishedPaths(site.bundle));
  git(site.folder, "clone", site.bundle, "clone");
  rmSync(join(site.folder, "clone/.git"), { recursive: true });
  assert.deepEqual(contentsOf(join(site.folder, "clone")), contentsOf(site.dest));
});

test("a pull touches only the files that changed", async (t) => {
  const site = await mirroredSite(t);
  const inode = (key) => statSync(join(site.dest, pagePaths(key).json)).ino;
  const [a, b] = [inode("a"), inode("b")];

  await t.test("with nothing new, it changes nothing", async () => {
    assert.equal((await site.pull()).changed, false);
  });

  await t.test("it tells how old the bundle is", async () => {
    const anHourLater = () => Date.parse(manifestOf(site.bundle).publishedAt) + 60 * MINUTE;
    assert.equal((await site.pull({ clock: anHourLater })).ageSeconds, 3600);
  });

  await t.test("a dry run counts the files, and writes none", async () => {
    await site.vote(1, "up");
    await site.publish();
    assert.equal((await site.pull({ preview: true })).filesWritten, 3);
    assert.equal(inode("a"), a);
  });

  await t.test("a changed file is replaced by rename, and the others are left alone", async () => {
    assert.equal((await site.pull()).filesWritten, 3);
    assert.notEqual(inode("a"), a);
    assert.equal(inode("b"), b);
  });

  await t.test("the files of an emptied page are removed", async () => {
    await site.change("delete", 2);
    await site.publish();
    assert.equal((await site.pull()).filesRemoved, PAGE_AND_COUNT_FILES);
    assert.deepEqual(filesUnder(site.dest), publishedPaths(site.bundle));
  });
});

const editManifest = (from, to) => (clone) =>
  writeFiles(clone, {
    "manifest.json": readFileSync(join(clone, "manifest.json"), "utf8").replace(from, to),
  });

for (const [harm, change, message, options] of [
  ["a changed page", (clone) => writeFiles(clone, { [pagePaths("a").json]: "{}" }), /tampered/],
  ["an added file", (clone) => writeFiles(clone, { "extra.js": "" }), /tampered/],
  ["a deleted file", (clone) => rmSync(join(clone, "embed.css")), /tampered/],
  ["a changed manifest", editManifest('"revision": ', '"revision": 1'), /signature/],
  ["a field added to the manifest", editManifest("{", '{\n  "x": 1,'), /signature/],
  ["no manifest", (clone) => rmSync(join(clone, "manifest.json")), /not a bundle/],
  ["a signed link", (clone) => symlinkSync("..", join(clone, "up")), /link/, { sign: true }],
  ["a signed dot file", (clone) => writeFiles(clone, { ".htaccess": "" }), /safe/, { sign: true }],
]) {
  test(`a bundle with ${harm} is refused, and the last good files stay`, async (t) => {
    const site = await mirroredSite(t);
    const source = forge(site, change, options);
    await assertKeepsFiles(site, { source }, "invalid_bundle", message);
  });
}

test("a path that climbs out of DEST is refused", async (t) => {
  const site = await mirroredSite(t);
  const source = join(site.folder, "forged.git");
  cpSync(site.bundle, source, { recursive: true });
  const mktree = (input) =>
    execFileSync("git", ["-C", source, "mktree"], { input }).toString().trim();
  const inner = mktree(`100644 blob ${git(source, "rev-parse", "main:embed.css")}\tescaped\n`);
  const tree = mktree(`${git(source, "ls-tree", "main")}\n040000 tree ${inner}\t..\n`);
  git(source, "update-ref", "refs/heads/main", git(source, "commit-tree", "-m", "x", tree));
  await assertKeepsFiles(site, { source }, "git_failed", /\.\./);
  assert.equal(existsSync(join(site.folder, "escaped")), false);
});

test("a bundle of a newer format asks for an upgrade", async (t) => {
  const site = await mirroredSite(t);
  const source = forge(site, editManifest('"format": 1', '"format": 2'));
  await assertKeepsFiles(site, { source }, "newer_format", /Upgrade/);
});

test("an older bundle is refused, even once the state folder is lost", async (t) => {
  const site = await mirroredSite(t);
  const source = join(site.folder, "old.git");
  cpSync(site.bundle, source, { recursive: true });
  await site.publish({ compact: true });
  await site.pull();
  await assertKeepsFiles(site, { source }, "invalid_bundle", /older/);
  rmSync(join(site.folder, ".www.mirrornotes"), { recursive: true });
  await refuses(site.pull({ source }), "invalid_bundle", /older/);
});

test("another master's bundle is refused until its key is given", async (t) => {
  const [site, other] = [await mirroredSite(t), await newSite(t)];
  await other.publish();
  const [source, key] = [other.bundle, manifestOf(other.bundle).publicKey];
  await assertKeepsFiles(site, { source }, "invalid_bundle", /--key/);
  await refuses(site.pull({ key, dest: join(site.folder, "new") }), "invalid_bundle", /trusts/);
  await site.pull({ source, key });
  assert.deepEqual(filesUnder(site.dest), publishedPaths(other.bundle));
  await refuses(site.pull(), "invalid_bundle");
});

test("a mirror follows a compaction, and drops the old objects", async (t) => {
  const site = await mirroredSite(t);
  await site.change("delete", 2);
  await site.publish({ compact: true });
  const { filesWritten, filesRemoved } = await site.pull();
  assert.equal(filesWritten, 1, "the index of counts");
  assert.equal(filesRemoved, PAGE_AND_COUNT_FILES);
  assert.doesNotMatch(everyObject(mirrorLayout(site.dest).repository), /"text":"second"/);
});

test("a pull that broke off leaves the old manifest, and the next completes it", async (t) => {
  const site = await mirroredSite(t);
  writeFiles(site.dest, { "pages/own.txt": "the operator's" });
  const manifest = contentsOf(site.dest)["manifest.json"];
  const shortLived = await site.post("short-lived");
  await site.post("blocked");
  await site.publish();
  const obstacle = join(site.dest, pagePaths("blocked").json);
  mkdirSync(obstacle, { recursive: true });
  await assert.rejects(site.pull(), /EISDIR/);
  assert.equal(contentsOf(site.dest)["manifest.json"], manifest);
  assert.equal(mirroredPage(site.dest, "short-lived").count, 1);

  rmSync(obstacle, { recursive: true });
  await site.change("delete", shortLived);
  await site.publish();
  await site.pull();
  assert.deepEqual(filesUnder(site.dest), [...publishedPaths(site.bundle), "pages/own.txt"].sort());
});

test("a DEST that was deleted is filled again", async (t) => {
  const site = await mirroredSite(t);
  rmSync(site.dest, { recursive: true });
  await site.pull();
  assert.deepEqual(filesUnder(site.dest), publishedPaths(site.bundle));
});

test("a full pull repairs a folder that someone has changed", async (t) => {
  const site = await mirroredSite(t);
  writeFiles(site.dest, { [pagePaths("a").json]: "spoilt" });
  assert.equal((await site.pull({ full: true })).filesWritten, 1);
  assert.equal(mirroredPage(site.dest, "a").count, 1);
});

test("a new mirror is pulled from a shallow clone", async (t) => {
  const site = await mirroredSite(t);
  await site.publish({ full: true });
  git(site.folder, "clone", "--depth=1", `file://${site.bundle}`, "shallow");
  const dest = join(site.folder, "second");
  await pull({ source: join(site.folder, "shallow"), dest });

  await t.test("it has all of the bundle's files", () => {
    assert.deepEqual(filesUnder(dest), publishedPaths(site.bundle));
  });

  await t.test("its state is its owner's alone", () => {
    assert.equal(statSync(join(site.folder, ".second.mirrornotes")).mode & 0o077, 0);
  });
});

test("a site's own manifest.json is not overwritten", async (t) => {
  const site = await mirroredSite(t);
  writeFiles(site.folder, { "app/manifest.json": '{"name": "An app"}' });
  await refuses(site.pull({ dest: join(site.folder, "app") }), "conflict", /folder of its own/);
});

test("the state cannot be kept where it would be served", async (t) => {
  const site = await mirroredSite(t);
  await refuses(() => site.pull({ state: join(site.dest, "state") }), "usage", /would be served/);
});
