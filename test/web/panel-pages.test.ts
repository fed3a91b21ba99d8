import assert from "node:assert/strict";
import { test } from "node:test";
import { reader } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";
import { find, mainText, textsIn } from "../support/shown.ts";
import { signedIn } from "../support/visitor.ts";

test("the preview of a block", async (t) => {
  const site = await newServedSite(t, { notes_per_hour: 0 });
  const spammer = await site.account("spammer");
  const NOTES = 53;
  for (let n = 1; n <= NOTES; n++) await site.post("guide", `Offer ${n}`, {}, spammer);
  await site.vote(NOTES, "up");
  const admin = await signedIn(site, "admin");

  await t.test("shows fifty cards, the best rated first, and counts the rest", async () => {
    await admin.open("/admin/hammer?handle=spammer");
    const cards = textsIn(admin, ".mn-card");
    assert.equal(cards.length, 50);
    assert.equal(cards[0], "@spammer guide rated 1 Offer 53 Keep");
    assert.match(mainText(admin), /53 notes will be removed.*3 more notes will be removed/);
  });

  await t.test("keeps the box of a note that is left out, however far down it is", async () => {
    await admin.open("/admin/hammer?handle=spammer&except=52");
    const ticked = find(admin, "[name=except][checked]").map(({ attribs }) => attribs.value);
    assert.deepEqual(ticked, ["52"]);
    assert.match(mainText(admin), /52 notes will be removed.*2 more notes will be removed/);
  });

  await t.test("gives a mistyped handle back, to be mended", async () => {
    await admin.open("/admin/hammer?handle=spamer");
    assert.equal(admin.status, 404);
    assert.match(textsIn(admin, "[role=alert]")[0], /spamer/);
    assert.equal(find(admin, "input[name=handle]")[0].attribs.value, "spamer");
  });

  await t.test("leads to an entry that outlasts the spammer's erasure", async () => {
    await site.post("guide", "Pills", {}, reader("192.0.2.9"));
    const { action } = await site.do("hammer", { handle: "192.0.2.9", yes: true });
    await site.do("case erase", { id: action, yes: true });
    await admin.open(`/admin/cases/${action}`);
    assert.deepEqual(textsIn(admin, "h1"), ["A spammer whose details were erased"]);
    assert.doesNotMatch(admin.html, /192\.0\.2\.9|Pills/);
  });
});

test("the page of spam rules", async (t) => {
  const site = await newServedSite(t, { max_links: 7 });
  await site.account("mod", "moderator");
  await site.post("guide", "Buy cheap pills");
  const addRule = (rule) => site.do("policy add", { do: "hold", yes: true, ...rule });
  await addRule({ kind: "word", value: "pills" });
  await addRule({ kind: "email", value: "sales@spam.example" });
  const moderator = await signedIn(site, "mod");
  await moderator.open("/admin/policies");

  await t.test("tells a rule in words, with a note that it matches", () => {
    assert.match(
      mainText(moderator),
      /Notes that say pills Held for review Matches 1 note: Buy cheap pills/,
    );
    assert.doesNotMatch(mainText(moderator), /sha256|policy/i);
  });

  await t.test("explains a protection with the site's own limit", () => {
    assert.match(mainText(moderator), /Holds a note with more than 7 links/);
  });

  await t.test("mentions lists only once the site has a second one", async () => {
    assert.doesNotMatch(mainText(moderator), /\blists?\b/i);
    await addRule({ kind: "domain", value: "spam.example", list: "links" });
    await moderator.open("/admin/policies");
    assert.match(mainText(moderator), /On the list “links”.*Lists of rules/);
  });
});

test("the page for rating decisions", async (t) => {
  const site = await newServedSite(t);
  const decider = await site.account("mod", "moderator");
  await site.account("rater", "meta-moderator");
  await site.change("delete", await site.post("guide", "A **bold** claim", {}, reader()), decider);

  await t.test("shows the note that was decided on as readers saw it", async () => {
    const rater = await (await signedIn(site, "rater")).open("/admin/meta");
    assert.deepEqual(textsIn(rater, ".mn-card strong"), ["bold"]);
  });

  await t.test("sends a moderator who cannot rate to the queue", async () => {
    const moderator = await (await signedIn(site, "mod")).open("/admin/meta");
    assert.equal(moderator.url, `${site.url}/admin`);
  });
});

test("a writer, who has no log, undoes from the inbox what she closed earlier", async (t) => {
  const site = await newServedSite(t);
  const wanda = await site.account("wanda", "writer");
  const id = await site.post("guide", "A typo", { kind: "correction" }, reader());
  await site.do("note resolve", { id }, wanda);
  const visitor = await (await signedIn(site, "wanda")).open("/admin/inbox");
  assert.match(textsIn(visitor, ".mn-closed li")[0], /^Note resolved.*A typo/);
  await visitor.press("Undo");
  assert.deepEqual([site.note(id).resolvedAt, textsIn(visitor, ".mn-closed li")], [null, []]);
});

test("every tab that someone is offered opens for them", async (t) => {
  const site = await newServedSite(t);
  await site.do("group add", { name: "api", pages: ["api/*"] });
  for (const group of ["site", "api"]) {
    for (const role of ["writer", "moderator", "owner"]) {
      const handle = `${group}-${role}`;
      await site.account(handle);
      await site.do("group role", { group, handle, role });
      const visitor = await (await signedIn(site, handle)).open("/admin");
      const tabs = find(visitor, ".mn-tabs a").map(({ attribs }) => attribs.href);
      assert.ok(tabs.length > 0, handle);
      for (const tab of tabs) {
        const { status, url } = await visitor.open(tab);
        assert.deepEqual([handle, status, url], [handle, 200, new URL(tab, site.url).href]);
      }
    }
  }
});
