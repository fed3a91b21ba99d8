import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { sha256 } from "../../src/system/digest.ts";
import { newSite, scratch, writeFiles } from "../support/master.ts";
import { serving } from "../support/process.ts";

test("mirror.cjs, downloaded from a master into an empty folder", async (t) => {
  const site = await newSite(t, { site: "https://user.github.io/project/" }, { now: Date.now() });
  await site.post("guide", "The first note");
  const { url } = await serving(t, site.dir);
  const folder = scratch(t);
  const program = Buffer.from(await (await fetch(`${url}/mirror.cjs`)).arrayBuffer());
  writeFileSync(join(folder, "mirror.cjs"), program);
  const run = (args, variables = {}) =>
    promisify(execFile)(process.execPath, ["mirror.cjs", ...args], {
      cwd: folder,
      env: { PATH: process.env.PATH, ...variables },
    });
  const page = await (await fetch(`${url}/mirror`)).text();
  const [, key] = page.match(/--key (\S+)/);
  const pull = (dest) => ["pull", `${url}/bundle.git`, dest, "--key", key];

  await t.test("has the digest that the master's page gives", () => {
    assert.ok(page.includes(sha256(program)));
  });

  await t.test("pulls with that page's key, and injects", async () => {
    writeFiles(folder, { "site/guide/index.html": "<main><div data-mirrornotes></div></main>" });
    await run([...pull("site/notes"), "--stateless"]);
    await run(["inject", "site", "--from", "site/notes"]);
    const html = readFileSync(join(folder, "site/guide/index.html"), "utf8");
    assert.match(html, /src="\/project\/notes\/embed.js".*The first note/s);
    assert.deepEqual(readdirSync(join(folder, "site")), ["guide", "notes"]);
  });

  await t.test("leaves no state beside the folder in a CI job, and does elsewhere", async () => {
    await run(pull("build/notes"), { CI: "true" });
    assert.deepEqual(readdirSync(join(folder, "build")), ["notes"]);
    await run(pull("server/notes"));
    assert.deepEqual(readdirSync(join(folder, "server")), [".notes.mirrornotes", "notes"]);
  });

  await t.test("reports the same in a CI job as elsewhere", async () => {
    const report = async (dest, env) => ({
      ...JSON.parse((await run([...pull(dest), "--json"], env)).stdout),
      ageSeconds: 0,
    });
    const inJob = await report("job/notes", { CI: "true" });
    assert.equal(inJob.pinned, true);
    assert.deepEqual(inJob, await report("desk/notes"));
  });

  await t.test("warns of a state folder that would be deployed", async () => {
    const warnings = async (site) =>
      (await run(["inject", site, "--from", `${site}/notes`])).stderr;
    assert.match(await warnings("server"), /\.notes\.mirrornotes holds removed notes/);
    assert.equal(await warnings("site"), "");
  });

  await t.test("offers the hooks for Python with the master's URL filled in", async () => {
    for (const name of ["mkdocs", "sphinx"]) {
      const hook = await (await fetch(`${url}/mirrornotes_${name}.py`)).text();
      assert.match(hook, /^MASTER = "http:\/\/localhost:8080"$/m);
    }
  });
});
