import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { eventually, newSite, scratch, writeFiles } from "../support/master.ts";
import { cli, start } from "../support/process.ts";

test("the commands take notes from init to a mirror", async (t) => {
  const folder = scratch(t);
  const env = { MIRRORNOTES_DIR: join(folder, "master") };
  const json = async (...args) => (await cli(t, ["--json", ...args], env)).json;
  const { key, link } = await json("init", "--origin", "https://docs.example.org");

  await t.test("import skips a bad line, and says which", async () => {
    writeFiles(folder, { notes: "5|a|0|1300000000|n|eA==|1|0\nbad line\n" });
    const imported = await cli(t, ["--json", "import", join(folder, "notes")], env);
    assert.deepEqual(imported.json.skipped, { bad_fields: 1 });
    assert.match(imported.stderr, /notes, line 2/);
  });

  await t.test("note add answers an imported note", async () => {
    const added = await json("note", "add", "a", "--text", "Hi", "--reply-to", "5");
    assert.equal(added.id, 6);
    assert.equal(added.status, "visible");
  });

  await t.test("publish writes the page", async () => {
    assert.equal((await json("publish")).pagesWritten, 1);
  });

  const status = await json("status");

  await t.test("status shows that the notes are published", () => {
    assert.deepEqual(status.notes, { visible: 2, pending: 0, removed: 0 });
    assert.equal(status.publishedRevision, status.revision);
    assert.equal(status.key, key);
  });

  await t.test("verify finds nothing wrong", async () => {
    assert.equal((await json("verify")).ok, true);
  });

  const server = start(t, "cli", ["--json", "serve", "--port", "0"], env);
  const { address: url } = await eventually(() => JSON.parse(server.stdout));

  await t.test("serve listens on the loopback interface", () => {
    assert.match(url, /^http:\/\/127\.0\.0\.1:/);
  });

  await t.test("pull fetches the published revision, and then runs its hook", async () => {
    const [source, dest] = [`${url}/bundle.git`, join(folder, "www")];
    const pulled = await json(
      "pull",
      source,
      dest,
      "--key",
      key,
      "--run",
      `echo ran > ${dest}/ran`,
    );
    assert.equal(pulled.revision, status.revision);
    assert.ok(existsSync(join(dest, "ran")));
  });

  await t.test("the link that init gave is for the admin", async () => {
    const page = await fetch(link.replace("http://localhost:8080", url));
    assert.match(await page.text(), /Sign in as @admin/);
  });

  await t.test("serve ends cleanly on SIGTERM", async () => {
    server.kill("SIGTERM");
    assert.equal(await server.ended, 0);
  });
});

test("a dry run reports the result and changes nothing", async (t) => {
  const site = await newSite(t);
  writeFiles(site.folder, { notes: "5|a|0|1300000000|n|eA==|1|0\n" });
  const dryRun = async (dir, ...args) =>
    (await cli(t, ["--json", "--dir", dir, ...args, "--dry-run"])).json;
  assert.equal((await dryRun(site.dir, "import", join(site.folder, "notes"))).imported, 1);
  assert.equal((await dryRun(site.dir, "note", "add", "a", "--text", "x")).id, 1);
  assert.equal((await dryRun(join(site.folder, "new"), "init")).dryRun, true);
  assert.equal(site.db.value("SELECT count(*) FROM events"), 1);
  assert.equal(existsSync(join(site.folder, "new")), false);
});

test("a refusal exits with 1 and wrong usage with 2, each with its cause", async (t) => {
  const site = await newSite(t);
  await site.post("a");
  await site.account("plain");
  for (const [exit, code, message, ...args] of [
    [1, "note_not_found", /no note 9/, "note", "delete", "9"],
    [1, "forbidden", /moderator/, "--as", "plain", "note", "pin", "1"],
    [1, "no_instance", /mirrornotes init/, "--dir", site.folder, "status"],
    [2, "usage", /whole number/, "note", "delete", "nine"],
    [2, "usage", /unknown command/, "frobnicate"],
  ]) {
    const result = await cli(t, ["--json", "--dir", site.dir, ...args]);
    assert.equal(result.code, exit);
    assert.equal(result.json.error.code, code);
    assert.match(result.stderr, message);
  }
});

test("verify exits with 1 and names the remedy", async (t) => {
  const site = await newSite(t);
  await site.post("a");
  site.db.run("UPDATE notes SET up = 5");
  const { code, stdout } = await cli(t, ["--dir", site.dir, "verify"]);
  assert.equal(code, 1);
  assert.match(stdout, /mirrornotes rebuild/);
});

test("a note's escape codes do not reach the terminal", async (t) => {
  const site = await newSite(t);
  await site.post("a", "\u001b[2Jgone");
  const { stdout } = await cli(t, ["--dir", site.dir, "note", "history", "1"]);
  assert.match(stdout, /\\u001b\[2Jgone/);
});

test("without git, publish says so", async (t) => {
  const site = await newSite(t);
  const { code, stderr } = await cli(t, ["--dir", site.dir, "publish"], { PATH: site.folder });
  assert.equal(code, 1);
  assert.match(stderr, /git was not found/);
});
