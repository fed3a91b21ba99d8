import assert from "node:assert/strict";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { isInParts } from "../../src/bundle/parts.ts";
import { pagePaths } from "../../src/bundle/paths.ts";
import { backUp } from "../../src/instance/backup.ts";
import { rotateSigningKey } from "../../src/instance/keys.ts";
import { Master } from "../../src/master.ts";
import { lookAt } from "../../src/mirror-watch/look.ts";
import { mirrorsOf } from "../../src/mirror-watch/mirror.ts";
import { pathsAfter } from "../../src/mirror-watch/signed-tree.ts";
import { lookAtMirrors } from "../../src/mirror-watch/status.ts";
import { restore } from "../../src/restore.ts";
import { filesUnder } from "../../src/system/files.ts";
import { isoTime, MINUTE } from "../../src/system/time.ts";
import { ADMIN, cleanUp, newSite, refuses, writeFiles } from "../support/master.ts";
import { withMirror } from "./watched-site.ts";

const GUIDE = pagePaths("guide");

async function mirrored(t, settings = {}) {
  const site = await newSite(t, settings);
  const mirror = await withMirror(t, site);
  const note = await site.post("guide");
  await site.post("other");
  await mirror.sync();
  return { site, mirror, note };
}

test("a mirror is behind from a publish until its pull, also in the middle of that", async (t) => {
  const { site, mirror } = await mirrored(t);
  await site.account("ann");
  await rotateSigningKey(site.master.layout.keys);
  await site.publish({ compact: true });
  assert.equal((await mirror.look()).state, "current", "no file has changed");
  assert.deepEqual(mirror.host.asked.toSorted(), filesUnder(mirror.dest).toSorted());
  await mirror.pull();

  const before = readFileSync(join(mirror.dest, "manifest.json"));
  site.clock.now += MINUTE;
  const changedAt = site.clock.now;
  await site.post("guide");
  await site.post("new");
  site.clock.now += MINUTE;
  await site.publish();
  const { state, revisionsBehind, since, overdue } = await mirror.look();
  assert.deepEqual(
    { state, revisionsBehind, since, overdue },
    {
      state: "behind",
      revisionsBehind: site.revision() - JSON.parse(before).revision,
      since: isoTime(changedAt),
      overdue: false,
    },
  );

  await mirror.pull();
  assert.equal((await mirror.look()).state, "current");
  writeFiles(mirror.dest, { "manifest.json": before });
  assert.equal((await mirror.look()).state, "behind");
  writeFiles(mirror.dest, { [GUIDE.json]: "{}" });
  assert.equal((await mirror.look()).state, "altered");
  await site.publish({ compact: true });
  assert.equal((await mirror.look()).state, "behind", "its commit is gone");
});

test("a changed, lost or left file makes a mirror altered, however its host says 'missing'", async (t) => {
  const { site, mirror, note } = await mirrored(t, { phpnet: true });
  const old = readFileSync(join(mirror.dest, GUIDE.standalone));
  await site.change("delete", note);
  await mirror.sync();
  let visits = 0;
  const hosts = [
    (response) => response.writeHead(403).end(),
    (response) => response.writeHead(302, { location: "/" }).end(),
    (response) => response.end(`<!doctype html><title>Home</title>${visits++}`),
  ];
  for (const sayMissing of hosts) {
    mirror.host.answer = ({ content, response }) =>
      content
        ? response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(content))
        : sayMissing(response);
    assert.equal((await mirror.look()).state, "current");
  }

  const kept = join(site.folder, "kept");
  cpSync(mirror.dest, kept, { recursive: true });
  const lost = pagePaths("other").json;
  const faults = [
    [GUIDE.standalone, old, "was removed, and is still served"],
    ["embed.js", "alert(1)", "differs from what was signed"],
    [lost, null, "is missing"],
  ];
  for (const [path, content, fault] of faults) {
    if (content) writeFiles(mirror.dest, { [path]: content });
    else rmSync(join(mirror.dest, path));
    const { state, problem } = await mirror.look();
    assert.deepEqual([state, problem.split(" Run pull")[0]], ["altered", `${path} ${fault}.`]);
    rmSync(mirror.dest, { recursive: true });
    cpSync(kept, mirror.dest, { recursive: true });
  }

  for (const parts of [["script"], ["phpnet"], []]) {
    mirror.host.answer = ({ path, response }) =>
      path !== "manifest.json" && !isInParts(path, parts) && response.writeHead(404).end();
    assert.equal((await mirror.look()).state, parts.length > 0 ? "current" : "altered");
  }
});

test("a bad answer for the manifest is named, and leads to no other request", async (t) => {
  const { site, mirror } = await mirrored(t);
  const other = await newSite(t);
  const theirs = await withMirror(t, other);
  await theirs.sync();
  site.configure({ mirrors: [mirror.url.replace("://", "://ann:hunter2@").slice(0, -1)] });
  const endless = (response) => response.write(Buffer.alloc(65_536), () => endless(response));
  const answers = [
    [(to) => to.end(readFileSync(join(theirs.dest, "manifest.json"))), "altered", /another master/],
    [(to, own) => to.end(String(own).replace('n": ', 'n": 1')), "altered", /signature/],
    [(to) => to.end("<html>Home"), "unreachable", /a web page/],
    [
      (to) => to.writeHead(301, { location: `${mirror.url}new/` }).end(),
      "unreachable",
      /final URL/,
    ],
    [(to) => to.writeHead(503).end(), "unreachable", /status 503/],
    [
      (to) => to.on("close", () => (to.write = () => {})) && endless(to),
      "unreachable",
      /too large/,
    ],
  ];
  for (const [answer, state, problem] of answers) {
    mirror.host.answer = ({ request, response, content }) => {
      assert.equal(request.headers.authorization, `Basic ${btoa("ann:hunter2")}`);
      answer(response, content);
      return true;
    };
    const found = await mirror.look();
    assert.equal(found.state, state);
    assert.match(found.problem, problem);
  }
  assert.deepEqual(new Set(mirror.host.asked), new Set(["manifest.json"]));
  const shown = [await site.do("status"), await site.do("settings list")];
  assert.doesNotMatch(JSON.stringify(shown), /hunter2/);

  mirror.host.answer = ({ response }) => response.write("{") || true;
  const [listed] = mirrorsOf(site.master.config());
  const slow = await lookAt(site.master, listed, { takesTurn: true, timeout: 50 });
  assert.match(slow.problem, /no answer in time/);
  await refuses(newSite(t, { mirrors: ["docs.example/notes"] }), "invalid_config", /http or https/);
});

test("after a restore, a mirror with a higher revision is behind, and may hold lost notes", async (t) => {
  const { site, mirror } = await mirrored(t);
  const { file } = await backUp(site.master, join(site.folder, "old.backup"));
  await site.post("guide", "Newer");
  await mirror.sync();
  const { dir } = await restore(file, join(site.folder, "restored"));
  const restored = Master.open(dir, { clock: () => site.clock.now + MINUTE });
  cleanUp(t, () => restored.close());
  await restored.publish(ADMIN);
  const [{ state, revisionsBehind, problem }] = await lookAtMirrors(restored);
  assert.deepEqual([state, revisionsBehind], ["behind", null]);
  assert.match(problem, /from before a restore.*--rescue/);
});

test("a large bundle is asked for in turns, and a private page never", async (t) => {
  const site = await newSite(t);
  const mirror = await withMirror(t, site);
  await site.do("group add", { name: "staff", pages: ["staff"], private: true });
  await Promise.all(Array.from({ length: 55 }, (_, index) => site.post(`page-${index}`)));
  await site.post("staff");
  await mirror.sync();
  const files = filesUnder(mirror.dest).toSorted();
  const asked = () => [...new Set(mirror.host.asked)].sort();
  await mirror.look();
  assert.ok(asked().length < files.length);
  assert.ok(asked().includes(pagePaths("page-54").json));
  await mirror.look();
  assert.deepEqual(asked(), files);
  assert.deepEqual(await pathsAfter(site.bundle, "main", files[70], 30), files.slice(71, 101));
});
