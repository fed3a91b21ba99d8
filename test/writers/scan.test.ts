import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { linkToPage } from "../../src/notes/page-links.ts";
import { MINUTE } from "../../src/system/time.ts";
import { publishedPage } from "../support/bundle.ts";
import { newMails } from "../support/mail.ts";
import { ADMIN, newSite, reader, refuses, writeFiles } from "../support/master.ts";
import { cli } from "../support/process.ts";
import { docsPage, redirectPage, scan } from "../support/scan.ts";
import { newServedSite } from "../support/server.ts";
import { signedIn } from "../support/visitor.ts";

const DOCS = "https://docs.example";
const PASSAGE = "The timeout is given in milliseconds, and defaults to thirty.";
const INSTALLING = `<p>Download the archive for your platform, unpack it into a folder of your choice,
  and add that folder to your path. Then run the setup command once to create the settings.</p>`;

const api = (body) => ({ "api/index.html": docsPage("The API", `<p>${body}</p>`) });
const linkTo = (site, page) => linkToPage(site.master.reading(ADMIN), page);
const inInbox = async (site) => (await site.do("inbox")).items.map(({ id, why }) => [id, why]);
const suggestions = ({ orphans }) =>
  Object.fromEntries(orphans.map((each) => [each.page, each.suggestion]));

test("a note follows its passage through the scans", async (t) => {
  const site = await newSite(t, { origins: [DOCS] });
  await site.do("user email", { handle: "admin", email: "admin@example.org" });
  const id = await site.post("api", "A tip", { quote: PASSAGE });
  await site.post("api", "A note without a passage");

  await t.test("a small edit leaves it as it is", async () => {
    const edited = PASSAGE.replace("defaults", "will default");
    assert.deepEqual((await scan(site, api(edited))).outdated, []);
  });

  const gone = await scan(site, api("Requests never time out."));

  await t.test(
    "once the passage is gone, readers, the inbox and the creator hear of it",
    async () => {
      assert.deepEqual(gone.outdated, [id]);
      await site.publish();
      const marks = publishedPage(site.bundle, "api").notes.map((note) => [note.id, note.outdated]);
      assert.deepEqual(Object.fromEntries(marks), { 1: true, 2: false });
      assert.deepEqual(await inInbox(site), [[id, "outdated"]]);
      site.clock.now += MINUTE;
      assert.match(
        (await newMails(site))[0].text,
        /Note 1 on The API is about a passage that is gone/,
      );
    },
  );

  await t.test("a second scan says the same, and changes no row", async () => {
    const changedRows = () => site.db.value("SELECT total_changes()");
    const before = changedRows();
    const again = await scan(site, api("Requests never time out."));
    assert.deepEqual([again.outdated, again.changed, again.action], [[id], 0, undefined]);
    assert.equal(changedRows(), before);
  });

  await t.test("a dismissed note returns only if its passage goes once more", async () => {
    await site.do("note dismiss", { id });
    await scan(site, api("Requests wait for ever."));
    assert.deepEqual(await inInbox(site), []);
    assert.deepEqual((await scan(site, api(PASSAGE))).outdated, []);
    const { action } = await scan(site, api("Gone again."));
    assert.deepEqual(await inInbox(site), [[id, "outdated"]]);
    await site.do("undo", { action, yes: true });
    assert.equal(site.note(id).outdatedSeq, null);
  });

  await t.test("only the texts in use are kept", () => {
    assert.equal(site.db.value("SELECT count(*) FROM page_texts"), 1);
  });
});

test("a moved note's passage is looked for on its new page at once", async (t) => {
  const site = await newSite(t);
  await scan(site, { ...api(PASSAGE), "install.html": docsPage("Installing", INSTALLING) });
  const id = await site.post("api", "It is seconds", { kind: "correction", quote: PASSAGE });

  const { action } = await site.do("note move", { id, to: "install" });
  const [{ why, note }] = (await site.do("inbox")).items;
  assert.deepEqual([why, note.kind], ["outdated", "correction"]);
  await site.do("undo", { action, yes: true });
  assert.deepEqual(await inInbox(site), [[id, "correction"]]);

  await site.do("note move", { id, to: "install" });
  await site.do("note move", { id, to: "api" });
  assert.deepEqual(await inInbox(site), [[id, "correction"]]);
});

test("the feed, the panel and mail lead to the real page under its title", async (t) => {
  const site = await newServedSite(t, { origins: [DOCS], flag_mail_delay: 0 });
  await site.do("user email", { handle: "admin", email: "admin@example.org" });
  await site.do("group add", { name: "staff", pages: ["staff"], private: true });
  await scan(site, { ...api("Text"), "staff.html": docsPage("Secret plans") });
  await site.post("api", "A tip", {}, reader());
  const link = `${DOCS}/api/index.html#note-1`;

  const feed = await (await fetch(`${site.url}/feed.atom`)).text();
  assert.ok(feed.includes(`<title>A note on The API</title>`) && feed.includes(link), feed);
  const { html } = await (await signedIn(site, "admin")).open("/admin/notes");
  assert.ok(html.includes(`href="${link}"`) && html.includes("<bdi>The API</bdi></a>"), html);
  assert.ok(html.includes('<option value="api">The API</option>'));

  for (const path of ["/feed.atom?page=staff", "/notes?page=staff"])
    assert.doesNotMatch(await (await fetch(site.url + path)).text(), /Secret plans/);
  assert.equal(linkTo(site, "staff").url, `${site.url}/notes?page=staff`);
});

test("pages that are gone are listed with their likely new page, until their notes are moved", async (t) => {
  const site = await newSite(t);
  const kept = { "index.html": docsPage("Home") };
  for (const page of ["install", "old", "lost", "index"]) await site.post(page);
  await scan(site, {
    ...kept,
    "install.html": docsPage("Installing", INSTALLING),
    "old.html": docsPage("Old"),
    "lost.html": docsPage("Lost", "<p>Nothing is like this.</p>"),
  });
  const rebuilt = {
    ...kept,
    "start/setup.html": docsPage("Setting up", INSTALLING),
    "old.html": redirectPage("/between.html"),
    "between.html": redirectPage("/fresh/"),
    "fresh/index.html": docsPage("Fresh"),
  };

  const expected = { install: "start/setup", old: "fresh", lost: null };
  assert.deepEqual(suggestions(await scan(site, rebuilt)), expected);
  await site.do("page move", { from: "install", to: "start/setup" });
  const after = await scan(site, rebuilt);
  assert.deepEqual([suggestions(after), after.action], [{ old: "fresh", lost: null }, undefined]);
});

test("a page that the scan did not find", async (t) => {
  const site = await newSite(t);
  const statusOf = async (page, caller) =>
    site.note(await site.post(page, `On ${page}`, {}, caller)).status;

  await t.test("is like any other on a site that never scans", async () => {
    assert.equal(await statusOf("typo", reader()), "visible");
    assert.equal((await site.do("note move", { id: 1, to: "tpyo" })).unknownPages, undefined);
  });

  await scan(site, api("Text"));

  await t.test("holds a stranger's note, and no writer's", async () => {
    assert.equal(await statusOf("api", reader()), "visible");
    assert.equal(await statusOf("unknown", reader()), "pending");
    assert.equal(await statusOf("draft", await site.account("wanda", "writer")), "visible");
    const [held] = (await site.do("queue")).notes;
    assert.deepEqual([held.page, held.suggestion], ["unknown", { verb: "move" }]);
  });

  await t.test("has its feedback left out of the inbox", async () => {
    for (const page of ["api", "buy-pills.example"])
      await site.do("feedback add", { page, helpful: false }, reader());
    assert.deepEqual(
      (await site.do("inbox", { why: "feedback" })).items.map(({ page }) => page),
      ["api"],
    );
  });

  await t.test("is warned of as the place to move a note to", async () => {
    assert.deepEqual((await site.do("note move", { id: 1, to: "apj" })).unknownPages, ["apj"]);
    assert.equal((await site.do("note move", { id: 1, to: "api" })).unknownPages, undefined);
  });
});

test("versions that share a key are judged by the newest, and translations each by their own", async (t) => {
  const rewrites = [{ from: "^/(v\\d+|de)/", to: "/" }];
  const site = await newSite(t, { origins: [DOCS], rewrites });
  const german = "Die Frist wird in Millisekunden angegeben.";
  const old = await site.post("api", "On the old text", { quote: PASSAGE });
  await site.post("api", "On the German text", { quote: german });
  const { pages, outdated } = await scan(site, {
    "v9/api.html": docsPage("Old API", PASSAGE),
    "v10/api.html": docsPage("New API", "No timeouts."),
    "de/api.html": docsPage("Die API", german, "de"),
  });
  assert.deepEqual({ pages, outdated }, { pages: 1, outdated: [old] });
  assert.deepEqual(linkTo(site, "api"), { title: "New API", url: `${DOCS}/v10/api.html` });
});

test("a scan of one path leaves what is known of the others", async (t) => {
  const site = await newSite(t);
  await scan(site, { "a.html": docsPage("A") }, { base: "/one/" });
  await scan(site, { "b.html": docsPage("B") }, { base: "/two/" });
  await scan(site, { "c.html": docsPage("C") }, { base: "/two/" });
  assert.deepEqual(
    (await site.do("page list")).pages.map(({ page }) => page),
    ["one/a", "two/c"],
  );
});

test("a folder without pages, and a site that is made in the browser, are refused", async (t) => {
  const site = await newSite(t);
  await refuses(scan(site, { "README.md": "Not built" }), "not_found", /found no pages/);
  site.configure({ site: `${DOCS}/#/` });
  await refuses(scan(site, api("Text")), "conflict", /makes its pages in the browser/);
});

test("the command scans from CI with a token, and takes the base from the master", async (t) => {
  const site = await newServedSite(t, { site: `${DOCS}/project/` }, { now: Date.now() });
  const id = await site.post("api", "A tip", { quote: PASSAGE });
  await site.publish();
  writeFiles(join(site.folder, "built"), api("Changed"));
  const tokenOf = async (handle) => (await site.do("user token", { handle })).token;
  const run = (token, ...more) =>
    cli(t, ["--json", "scan", join(site.folder, "built"), "--master", site.url, ...more], {
      MIRRORNOTES_TOKEN: token,
    });

  await site.account("bob");
  assert.match((await run(await tokenOf("bob"))).stderr, /answered 403.*takes the role moderator/);
  const token = await tokenOf("admin");
  assert.deepEqual((await run(token, "--dry-run")).json.outdated, [id]);
  assert.equal(site.note(id).outdatedSeq, null);
  const { pages, outdated, orphans } = (await run(token)).json;
  assert.deepEqual({ pages, outdated, orphans }, { pages: 1, outdated: [id], orphans: [] });
  assert.equal(linkTo(site, "api").url, `${DOCS}/project/api/index.html`);
});
