import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { diagnose } from "../../src/doctor.ts";
import { tellOwners } from "../../src/mirror-watch/alerts.ts";
import { lookAt } from "../../src/mirror-watch/look.ts";
import { mirrorsOf } from "../../src/mirror-watch/mirror.ts";
import { filesUnder } from "../../src/system/files.ts";
import { MINUTE } from "../../src/system/time.ts";
import { eventually, newSite, refuses } from "../support/master.ts";
import { listen, newServedSite } from "../support/server.ts";
import { textsIn } from "../support/shown.ts";
import { signedIn } from "../support/visitor.ts";
import { withMirror } from "./watched-site.ts";

test("a mirror that keeps up with a busy master alarms nobody, and one that stops does", async (t) => {
  const site = await newSite(t);
  const mirror = await withMirror(t, site);
  await mirror.sync();
  const round = async ({ pulls }) => {
    site.clock.now += 10 * MINUTE;
    if (pulls) await mirror.pull();
    await site.post("guide");
    await site.publish();
    const [listed] = mirrorsOf(site.master.config());
    assert.equal((await lookAt(site.master, listed, { takesTurn: false })).state, "behind");
    return (await site.run((context) => tellOwners(context, listed)))?.match(/behind|recovered/)[0];
  };
  const told = [];
  for (const pulls of [true, true, false, false, false, true])
    told.push((await round({ pulls })) ?? "");
  assert.deepEqual(told, ["", "", "", "behind", "", "recovered"]);
});

test("serve tells the owners once of trouble and once of its end, across a restart", async (t) => {
  const site = await newServedSite(t);
  const metrics = async () =>
    (await fetch(`${site.url}/metrics`, { headers: await site.bearer() })).text();
  assert.doesNotMatch(await metrics(), /mirrornotes_mirror_/);
  const posts = [];
  const hook = await listen(t, async (request, response) => {
    posts.push(JSON.parse(await text(request)));
    response.end();
  });
  const webhooks = [
    { url: `${hook}/program`, secret: "s".repeat(16) },
    { url: `${hook}/chat`, format: "slack" },
  ];
  site.configure({ webhooks, mirror_grace_minutes: 1 });
  await site.account("olga", "owner", "olga@example.org");
  await site.account("mod", "moderator", "mod@example.org");
  const { mail } = site.master.layout;
  const mails = () =>
    (existsSync(mail) ? filesUnder(mail).sort() : [])
      .filter((name) => name.endsWith(".txt"))
      .map((name) => readFileSync(join(mail, name), "utf8"));

  const mirror = await withMirror(t, site);
  await eventually(async () => assert.match(await metrics(), /state="unreachable"} 1/));
  site.clock.now += MINUTE;
  await eventually(() => assert.deepEqual([mails().length, posts.length], [1, 2]));
  assert.match(mails()[0], /^To: olga@.*has been unreachable since 2030-05-10 12:00 UTC/s);
  const dashboard = await (await signedIn(site, "mod")).open("/admin/dashboard");
  assert.match(textsIn(dashboard, ".mn-fault")[0], /^A mirror does not serve/);
  assert.deepEqual(textsIn(dashboard, ".mn-copies .mn-badge"), ["Unreachable"]);
  assert.equal((await diagnose(site.dir)).find(({ check }) => check === "mirror").ok, false);

  await site.stop();
  await site.start();
  await mirror.pull();
  site.clock.now += MINUTE;
  await eventually(() => assert.deepEqual([mails().length, posts.length], [2, 4]));
  assert.match(mails()[1], /a mirror has recovered/);
  assert.deepEqual(
    posts.flatMap((post) => post.mirror?.type ?? []),
    ["mirror.unreachable", "mirror.recovered"],
  );
  assert.equal(posts.findLast((post) => post.text).text, `The mirror ${mirror.url} has recovered.`);
});

test("a removal and an erasure show which mirrors and remotes they have reached", async (t) => {
  const site = await newServedSite(t);
  const [open, strict] = ["open.git", "strict.git"].map((name) => join(site.folder, name));
  for (const remote of [open, strict]) execFileSync("git", ["init", "--bare", "-q", remote]);
  execFileSync("git", ["-C", strict, "config", "receive.denyNonFastForwards", "true"]);
  await site.stop();
  site.configure({ remotes: [open, strict] });
  const mirror = await withMirror(t, site);
  const id = await site.post("guide");
  await mirror.sync();
  const summary = ({ reach }) =>
    reach.map(({ reached, inHistory }) => (inHistory ? "in history" : reached));
  assert.deepEqual(summary(await site.do("note show", { id })), []);
  await refuses(site.do("mirrors", { action: 1 }), "not_found");

  const { action } = await site.do("note delete", { id });
  assert.deepEqual(summary(await site.do("mirrors", { action })), [false, false, false]);
  await mirror.sync();
  assert.deepEqual(summary(await site.do("mirrors", { action })), [true, true, true]);

  const erasure = await site.do("note erase", { id, yes: true });
  await site.publish();
  assert.match((await mirror.look()).problem, /still has what was erased/);
  assert.deepEqual(summary(await site.do("note show", { id })), [false, true, "in history"]);

  await site.start();
  const owner = await signedIn(site, "admin");
  for (const path of [`/admin/notes/${id}`, `/admin/log?action=${erasure.action}`]) {
    assert.deepEqual(textsIn(await owner.open(path), ".mn-copies .mn-badge"), [
      "May still be there",
      "Gone",
      "Gone from its files, still in its history",
    ]);
  }
});
