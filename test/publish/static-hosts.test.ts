import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { diagnose } from "../../src/doctor.ts";
import { pull } from "../../src/mirror/pull.ts";
import { filesUnder } from "../../src/system/files.ts";
import { everyObject, git, publishedPaths } from "../support/bundle.ts";
import { newSite, writeFiles } from "../support/master.ts";

async function hostedSite(t, place) {
  const url = "../host.git";
  const site = await newSite(t, { remotes: [place ? { url, ...place } : url] });
  const [host, work] = ["host.git", "work"].map((name) => join(site.folder, name));
  const branch = place?.branch ?? "main";
  git(site.folder, "init", "--bare", host);
  git(site.folder, "init", work);
  await site.post("a", "Stays");
  return {
    ...site,
    host,
    push: async () => (await site.publish()).remotes[0],
    doctor: async () => (await diagnose(site.dir)).find(({ check }) => check === "remote"),
    paths: () => git(host, "ls-tree", "-r", "--name-only", branch).split("\n"),
    history: () => git(host, "log", "--patch", branch),
    /** What the site's owner, or the host's settings page, commits there. */
    commit(files) {
      if (git(host, "branch", "--list", branch)) {
        git(work, "fetch", host, branch);
        git(work, "reset", "--hard", "FETCH_HEAD");
      }
      writeFiles(work, files);
      git(work, "add", "--all");
      git(work, "commit", "-m", "By the owner");
      git(work, "push", host, `HEAD:refs/heads/${branch}`);
    },
  };
}

for (const [place, files] of [
  [undefined, { "README.md": "Mine" }],
  [{ branch: "gh-pages" }, { "manifest.json": '{"name": "A web app"}' }],
  [{ folder: "notes" }, { "notes/index.html": "Mine" }],
]) {
  test(`the first push does not overwrite ${Object.keys(files)}`, async (t) => {
    const site = await hostedSite(t, place);
    site.commit(files);
    assert.match((await site.doctor()).text, /holds no bundle/);
    assert.match(
      (await site.push()).error,
      /holds no bundle, and a push would replace what is there/,
    );
    assert.deepEqual(site.paths(), Object.keys(files));
  });
}

test("the first push takes a branch that has only the host's files, and keeps them", async (t) => {
  const site = await hostedSite(t);
  site.commit({ CNAME: "notes.example.org" });
  assert.equal((await site.push()).upToDate, true);
  assert.deepEqual(site.paths(), ["CNAME", ...publishedPaths(site.bundle)]);
});

test("a file is not replaced by the bundle's folder", async (t) => {
  const site = await hostedSite(t, { folder: "notes" });
  site.commit({ notes: "Mine" });
  assert.match((await site.push()).error, /has a file notes where the bundle needs a folder/);
  assert.deepEqual(site.paths(), ["notes"]);
});

test("a branch of the bundle's own keeps the host's files", async (t) => {
  const site = await hostedSite(t);
  const doomed = await site.post("a", "marker");
  await site.push();
  site.commit({ CNAME: "notes.example.org", ".github/workflows/pages.yml": "on: push" });
  const expected = () => [".github/workflows/pages.yml", "CNAME", ...publishedPaths(site.bundle)];

  await t.test("through new notes", async () => {
    for (const page of ["b", "c"]) {
      await site.post(page);
      assert.equal((await site.push()).upToDate, true);
      assert.deepEqual(site.paths(), expected());
    }
  });

  await t.test("and through an erasure, which leaves no trace there or on the master", async () => {
    await site.do("note erase", { id: doomed, yes: true });
    assert.equal((await site.push()).takesForcedPushes, true);
    assert.deepEqual(site.paths(), expected());
    assert.doesNotMatch(site.history(), /marker/);
    assert.deepEqual(filesUnder(site.master.layout.remoteCopies), []);
    git(site.host, "fsck", "--strict");
  });

  await t.test("a mirror can pull from it, and gets none of them", async () => {
    const dest = join(site.folder, "www");
    await pull({ source: site.host, dest });
    assert.deepEqual(filesUnder(dest), publishedPaths(site.bundle));
  });
});

test("a folder in a site's branch", async (t) => {
  const site = await hostedSite(t, { branch: "gh-pages", folder: "docs/notes" });
  const own = { "index.html": "Home", "docs/notes.html": "Mine", "docs/a/b.html": "Deep" };
  const expected = () =>
    [
      ...Object.keys(own),
      ...publishedPaths(site.bundle).map((path) => `docs/notes/${path}`),
    ].sort();
  site.commit(own);
  const doomed = await site.post("a", "marker");

  await t.test("gets the bundle, between the site's own commits", async () => {
    const { url, upToDate } = await site.push();
    assert.deepEqual([url, upToDate], ["../host.git (branch gh-pages, folder docs/notes)", true]);
    own["new.html"] = "New";
    site.commit(own);
    await site.post("b");
    await site.push();
    assert.deepEqual(site.paths(), expected());
    git(site.host, "fsck", "--strict");
  });

  await t.test("loses an erased note from its files, and not the site's history", async () => {
    await site.do("note erase", { id: doomed, yes: true });
    await site.push();
    assert.throws(() => git(site.host, "grep", "marker", "gh-pages"));
    assert.match(site.history(), /By the owner/);
    assert.match(
      (await site.doctor()).text,
      /history keeps removed and erased notes.*force = true/,
    );
    await site.post("c");
    await site.push();
    const [copy] = filesUnder(site.master.layout.remoteCopies)[0].split("/");
    assert.doesNotMatch(everyObject(join(site.master.layout.remoteCopies, copy)), /marker/);
  });

  await t.test("loses that history too once force is allowed", async () => {
    const [remote] = site.master.config().remotes;
    site.configure({ remotes: [{ ...remote, force: true }] });
    await site.push();
    assert.doesNotMatch(site.history(), /marker/);
    assert.deepEqual(site.paths(), expected());
    assert.equal(existsSync(join(site.host, "refs/heads/main")), false);
  });
});
