import assert from "node:assert/strict";
import { test } from "node:test";
import { backUpIfDue } from "../../src/instance/backup.ts";
import { DAY } from "../../src/system/time.ts";
import { newServedSite } from "../support/server.ts";
import { linksIn, textsIn } from "../support/shown.ts";
import { startSmtp } from "../support/smtp.ts";
import { signedIn } from "../support/visitor.ts";

const DOCS = "https://docs.example";
const pathOf = ({ url }) => new URL(url).pathname;

test("only an owner's first sign-in to a new site lands on the checklist", async (t) => {
  const site = await newServedSite(t);
  await site.account("mod", "moderator");
  await site.account("late", "owner");
  const owner = await signedIn(site, "admin");
  assert.equal(pathOf(owner), "/admin/start");
  assert.deepEqual(linksIn(owner, "#tag"), ["/admin/settings"]);
  assert.equal(pathOf(await owner.open("/")), "/");

  const moderator = await signedIn(site, "mod");
  assert.equal(pathOf(moderator), "/");
  assert.equal((await moderator.open("/admin/start")).status, 403);

  await site.post("guide");
  site.clock.now += 15 * DAY;
  const late = await signedIn(site, "late");
  assert.equal(pathOf(late), "/");
  assert.doesNotMatch((await late.open("/admin/dashboard")).html, /steps of setting up/);
});

test("each step is ticked by what has really happened", async (t) => {
  const site = await newServedSite(t, { site: `${DOCS}/` });
  const smtp = await startSmtp(t);
  const owner = await signedIn(site, "admin");
  const ticked = async () => textsIn(await owner.open("/admin/start"), ".mn-step-done h2").length;
  const get = async (path, referer) =>
    (await fetch(site.url + path, { headers: { referer } })).text();

  await get("/bundle/embed.js", "https://other.example/");
  await get("/", `${DOCS}/`);
  await site.account("ann");
  assert.equal(await ticked(), 0);
  assert.match(textsIn(owner, "#mail code")[0], /^smtp_url = /);

  await get("/bundle/embed.js", `${DOCS}/`);
  assert.equal(await ticked(), 1);
  await site.post("guide");
  assert.equal(await ticked(), 2);
  await owner.press("Save the address", { email: "me@example.org" });
  site.configure({ smtp_url: smtp.url, backup_dir: "backups" });
  await backUpIfDue(site.master);
  assert.equal(await ticked(), 4);
  site.configure({ backup_dir: "config.toml" });
  assert.equal(await ticked(), 3, "a backup folder that cannot be read holds no backup");
  site.configure({ backup_dir: "backups" });
  await ticked();

  smtp.answers.from = "550 unknown sender";
  await owner.press("Send a test mail", { email: "me@example.org" });
  assert.equal(await ticked(), 4);
  assert.match(textsIn(owner, "#mail .mn-problem")[0], /unknown sender/);
  smtp.answers.from = undefined;
  await owner.press("Send a test mail", { email: "me@example.org" });
  assert.match(textsIn(owner, "main")[0], /The mail server took the test mail/);
  assert.equal(await ticked(), 5);

  const { action } = await site.do("group role", {
    group: "site",
    handle: "ann",
    role: "moderator",
  });
  assert.equal(await ticked(), 6);
  await site.do("undo", { action, yes: true });
  site.configure({ site: "https://moved.example/" });
  assert.equal(await ticked(), 4);

  // A site that loads the notes from a mirror shows itself only when a reader writes.
  await site.api(
    "POST",
    "/api/v1/notes",
    { page: "guide", text: "Hello" },
    { origin: "https://moved.example" },
  );
  assert.equal(await ticked(), 5);
});
