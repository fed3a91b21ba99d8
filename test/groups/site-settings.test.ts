import assert from "node:assert/strict";
import {
  appendFileSync,
  chmodSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { changeSettings } from "../../src/groups/site-settings.ts";
import { ADMIN, newSite, refuses } from "../support/master.ts";

const IN_BROWSER = `
  allowance attachments burst_minutes burst_notes fade feedback flag_mail_delay flags_per_hour
  flags_to_hide form_guidance human_check index_files keep_addresses_days language languages licence
  list_hide_limit list_interval max_copies max_links meta_points meta_reward moderators_mail
  notes_per_hour origins points points_per_megabyte protect_akismet protect_bursts protect_filter protect_links
  protect_policies protect_repeats prune_after_days prune_below publish_interval pushes_per_minute
  quick_flags resolve_points review_anonymous site sort support_url title tracker_url
  trusted_standing uploads_per_hour votes_per_hour`;

async function siteWithFile(t, settings = {}) {
  const site = await newSite(t, settings);
  const path = site.master.layout.config;
  return {
    ...site,
    path,
    text: () => readFileSync(path, "utf8"),
    set: (name, value, caller = ADMIN, options = {}) =>
      site.do("settings set", { name, value }, caller, options),
  };
}

test("only the listed settings can be seen and changed without the file", async (t) => {
  const site = await siteWithFile(t, { smtp_url: "smtp://user:hunter2@localhost" });
  const listed = await site.do("settings list");
  assert.deepEqual(listed.settings.map(({ name }) => name).sort(), IN_BROWSER.trim().split(/\s+/));
  assert.doesNotMatch(JSON.stringify(listed), /hunter2/);
  for (const name of listed.inFileAlone) await refuses(site.set(name, ""), "forbidden");
  await refuses(site.set("titel", "x"), "not_found", /Did you mean title/);
});

test("a change adds one line, is logged, and can be undone and redone", async (t) => {
  const site = await siteWithFile(t);
  const before = site.text();
  const { action } = await site.set("max_links", "9");
  assert.equal(site.text(), before.replace("# max_links = 5\n", "$&max_links = 9\n"));
  assert.match((await site.do("log")).entries[0].sentence, /admin changed the setting max_links/);

  await site.do("undo", { action });
  assert.equal(site.master.config().max_links, 9);
  const undone = await site.do("undo", { action, yes: true });
  assert.equal(site.master.config().max_links, 5);
  await site.do("undo", { action: undone.action, yes: true });
  assert.equal(site.master.config().max_links, 9);
});

test("an undo is for owners, and leaves a later edit of the file alone", async (t) => {
  const site = await siteWithFile(t);
  const moderator = await site.account("mod", "moderator");
  const { action } = await site.set("title", "First");
  await refuses(site.do("undo", { action, yes: true }, moderator), "forbidden");
  site.configure({ title: "By hand" });
  await refuses(site.do("undo", { action, yes: true }), "conflict", /changed since/);
  assert.equal(site.master.config().title, "By hand");
});

test("a dry run, a refused value and a failed command change neither file nor log", async (t) => {
  const site = await siteWithFile(t);
  const [text, revision] = [site.text(), site.revision()];
  await site.set("title", "Other", ADMIN, { preview: true });
  await refuses(site.set("fade", "2"), "invalid_request", /from 0.8 to 1/);
  await refuses(site.set("language", "fi"), "invalid_request", /no translation/);
  await refuses(site.set("languages", '{ language = "fi" }'), "invalid_request", /no translation/);
  const failing = site.run((context) => {
    changeSettings(context, [{ name: "max_links", from: 5, to: 9 }]);
    throw new Error("later");
  });
  await assert.rejects(failing, /later/);
  assert.deepEqual([site.text(), site.revision()], [text, revision]);
});

test("a link to the file stays a link, and the file keeps its mode", async (t) => {
  const site = await siteWithFile(t);
  const target = join(site.folder, "kept.toml");
  renameSync(site.path, target);
  symlinkSync(target, site.path);
  chmodSync(target, 0o640);
  await site.set("title", "Other");
  assert.ok(lstatSync(site.path).isSymbolicLink());
  assert.equal(statSync(target).mode & 0o777, 0o640);
  assert.match(site.text(), /^title = "Other"$/m);
});

test("a file that is faulty, not UTF-8 or read-only is left alone", async (t) => {
  const site = await siteWithFile(t);
  const revision = site.revision();
  writeFileSync(site.path, 'smtp_url = "hunter2');
  await refuses(site.set("title", "x"), "conflict", /^config.toml has a mistake[^"]*$/);
  writeFileSync(site.path, '\ufefftitle = "a"', "utf16le");
  await refuses(site.set("title", "x"), "conflict", /UTF-8/);
  writeFileSync(site.path, 'title = "a"');
  chmodSync(site.path, 0o400);
  await refuses(site.set("title", "x"), "conflict", /read-only/);
  assert.equal(site.revision(), revision);
});

test("an edit of the file during the commit is kept", async (t) => {
  const site = await siteWithFile(t);
  site.master.ledger.revisions.listen(() => appendFileSync(site.path, "max_links = 7\n"));
  await site.set("title", "Other");
  const { title, max_links } = site.master.config();
  assert.deepEqual([title, max_links], ["Other", 7]);
});

test("if the file cannot be replaced after the commit, it stays and the log says so", async (t) => {
  const site = await siteWithFile(t);
  const [text, revision] = [site.text(), site.revision()];
  mkdirSync(join(site.dir, `.config.toml.${process.pid}.tmp`));
  await refuses(site.set("title", "Other"), "conflict", /could not be replaced/);
  assert.deepEqual([site.text(), site.revision()], [text, revision + 2]);
});

test("a change says when a variable outranks it", async (t) => {
  const site = await siteWithFile(t);
  process.env.MIRRORNOTES_TITLE = "From outside";
  t.after(() => delete process.env.MIRRORNOTES_TITLE);
  assert.equal((await site.set("title", "Other")).outrankedBy, "MIRRORNOTES_TITLE");
});
