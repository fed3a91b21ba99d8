import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { serve, succeed } from "./support/command.ts";
import { eventually } from "./support/eventually.ts";
import { filesUnder, inScratch, ROOT, writeFiles } from "./support/files.ts";
import { RELEASES } from "./support/stored.ts";

const SETTINGS = 'attachments = "all"\nphpnet = true\npublish_interval = 0\n';
const PAGE = '<html><head></head><body><div data-mirrornotes="guide"></div></body></html>';

/** Lends `work` a master of today, and a mirror of the release that has pulled from it once. */
function withOldMirror(release, work) {
  return inScratch(async (folder) => {
    const [dir, site] = [join(folder, "master"), join(folder, "site")];
    const job = { source: join(dir, "bundle.git"), dest: join(site, "notes") };
    writeFiles(folder, { "mirror.mjs": release.unpacked("mirror.mjs"), file: "Some bytes" });
    symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
    const old = await import(pathToFileURL(join(folder, "mirror.mjs")).href);

    const master = (...args) => succeed(dir, ...args);
    const { key } = await master("init");
    writeFiles(dir, { "config.toml": SETTINGS });
    await master("note", "add", "guide", "--text", "A first tip");
    await master("note", "add", "faq", "--text", "Soon removed");
    await master("note", "attach", "1", join(folder, "file"));
    await master("publish");
    await old.pull({ ...job, key });
    await work({ old, master, job, dir, site });
  });
}

/** The mirror holds the files at the bundle's head, byte for byte, and no others. */
function assertMirrored({ source, dest }) {
  const git = (...args) => execFileSync("git", ["--git-dir", source, ...args], { cwd: dest });
  const linesOf = (output) => String(output).trim().split("\n");
  const files = filesUnder(dest);
  const ids = linesOf(git("hash-object", "--no-filters", ...files));
  assert.deepEqual(
    files.map((file, index) => `100644 blob ${ids[index]}\t${file}`).sort(),
    linesOf(git("ls-tree", "-r", "main")).sort(),
  );
}

for (const release of RELEASES) {
  const mirrorTest = (behaviour, work) =>
    test(`a mirror of ${release.name} ${behaviour}`, () => withOldMirror(release, work));

  mirrorTest("pulls today's bundle, and then only what changes", async ({ old, master, job }) => {
    assertMirrored(job);
    await master("note", "add", "news", "--text", "A later tip");
    await master("note", "delete", "2");
    await master("publish");
    const { filesWritten } = await old.pull(job);
    assertMirrored(job);
    assert.ok(filesWritten < filesUnder(job.dest).length / 2, `It wrote ${filesWritten} files.`);
  });

  mirrorTest("follows a restart of the history", async ({ old, master, job }) => {
    await master("note", "delete", "2");
    assert.equal((await master("publish", "--compact")).compacted, true);
    await old.pull(job);
    assertMirrored(job);
    await master("note", "add", "guide", "--text", "After the restart");
    await master("publish");
    await old.pull(job);
    assertMirrored(job);
  });

  mirrorTest("follows a rotation of the key", async ({ old, master, job }) => {
    const { key } = await master("key", "rotate");
    await master("publish");
    assert.equal((await old.pull(job)).key, key);
  });

  mirrorTest("injects today's notes, and replaces them", async ({ old, master, job, site }) => {
    const injected = async () => {
      await old.inject({ site, from: job.dest, base: "/", script: true });
      return readFileSync(join(site, "guide.html"), "utf8");
    };
    writeFiles(site, { "guide.html": PAGE });
    assert.match(await injected(), /id="note-1".*A first tip/s);
    await master("note", "edit", "1", "--text", "A better tip");
    await master("publish");
    await old.pull(job);
    const html = await injected();
    assert.match(html, /A better tip/);
    assert.doesNotMatch(html, /A first tip/);
  });

  mirrorTest("hears of a publish over HTTP", async ({ old, master, job, dir }) => {
    const server = await serve(dir);
    const stopping = new AbortController();
    const [commits, warnings] = [new Set(), []];
    const watching = old.watch({
      ...job,
      source: `${server.address}/bundle.git`,
      // Too long to wait for, so only the master's word can bring the second pull.
      interval: 600_000,
      signal: stopping.signal,
      warn: (warning) => warnings.push(warning),
      onPull: async ({ commit }) => commits.add(commit),
    });
    try {
      await eventually("the first pull", () => commits.size === 1);
      await master("note", "add", "guide", "--text", "A later tip");
      await eventually("the second pull", () => commits.size === 2);
    } finally {
      stopping.abort();
      await Promise.all([watching, server.stop()]);
    }
    assert.deepEqual(warnings, []);
    assertMirrored(job);
  });
}
