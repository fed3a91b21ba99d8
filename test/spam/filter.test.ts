import assert from "node:assert/strict";
import { test } from "node:test";
import { DAY } from "../../src/system/time.ts";
import { twoPeople } from "../reputation/two-people.ts";
import { ADMIN, newSite, reader } from "../support/master.ts";
import { docsPage, scan } from "../support/scan.ts";

const MARKUP = 'The flag is explained in <a href="https://tools.test/flags">the manual</a>.';
const STRANGERS_LINK = "it has a link from someone with no approved note";

/** What would become of a note. */
async function statusOf(site, text, caller = reader(), page = "a") {
  return (await site.do("note add", { page, text }, caller, { preview: true })).status;
}

const reasonsOf = async (site, id) =>
  (await site.do("note show", { id })).findings.map(({ reason }) => reason);

test("a new site's filter", async (t) => {
  const site = await newSite(t, { origins: ["https://docs.test"] });

  await t.test("holds spam, and says why", async () => {
    const id = await site.post("a", MARKUP, {}, reader());
    assert.equal(site.note(id).status, "pending");
    assert.deepEqual(await reasonsOf(site, id), [
      `it has a link that is written in HTML or BBCode; ${STRANGERS_LINK}`,
    ]);
  });

  await t.test("does not count links to the site itself, or to an allowed domain", async () => {
    await site.do("policy add", { kind: "domain", value: "friend.test", do: "allow", yes: true });
    for (const host of ["docs.test", "wiki.friend.test"])
      assert.equal(await statusOf(site, MARKUP.replace("tools.test", host)), "visible");
  });

  await t.test("takes no notice of a model that an older version stored", async () => {
    const released = Buffer.alloc(12 + 4 * 2 ** 18).fill(1, 0, 1);
    await site.run(({ db }) =>
      db.run("INSERT INTO spam_model VALUES (1, '1', 30, 30, ?)", released),
    );
    assert.equal(await statusOf(site, MARKUP), "pending");
    assert.deepEqual(await site.do("spam status"), {
      active: false,
      spam: 0,
      good: 0,
      examples: 0,
      mode: "on",
    });
  });
});

test('protect_filter = "off" lets spam through', async (t) => {
  assert.equal(await statusOf(await newSite(t, { protect_filter: "off" }), MARKUP), "visible");
});

test("the filter learns from the first decision", async (t) => {
  const site = await newSite(t, { protect_repeats: "off" });
  const { filter } = site.master.spamChecks;

  await t.test("an approval clears the like of that note", async () => {
    await site.change("approve", await site.post("a", MARKUP, {}, reader()));
    await filter.catchUp();
    assert.equal(await statusOf(site, MARKUP.replace("The flag", "That flag")), "visible");
  });

  await t.test("a deletion as spam holds the like of that note", async () => {
    const spam = "Zorblax tonic restores garden gnomes overnight, ask for Mortimer";
    const id = await site.post("a", spam, {}, reader());
    assert.equal(site.note(id).status, "visible");
    await site.do("note delete", { id, reason: "spam" });
    await filter.catchUp();
    assert.equal(await statusOf(site, `${spam} today`), "pending");
  });

  await t.test("an ordinary note causes no training", async () => {
    const before = filter.model();
    await site.post("a", "The cache is cleared after a restart.", {}, reader());
    await filter.catchUp();
    assert.equal(filter.model(), before);
  });
});

test("the benefit of the doubt", async (t) => {
  const { site, ada, bob, award } = await twoPeople(t, { trusted_standing: 5 });
  const cy = await site.account("cy");

  await t.test("is not earned by a note that has only just got through", async () => {
    await site.post("a", "Thanks!", {}, cy);
    assert.equal(await statusOf(site, MARKUP, cy), "pending");
  });

  await t.test("goes to someone with an approved note", async () => {
    await site.change("approve", await site.post("a", "[url=https://ada.test]Mine[/url]", {}, ada));
    assert.equal(await statusOf(site, MARKUP, ada), "visible");
  });

  await t.test("ends with a note that is removed as spam", async () => {
    await site.do("note delete", { id: await site.post("a", "Buy", {}, ada), reason: "spam" });
    assert.equal(await statusOf(site, MARKUP, ada), "pending");
  });

  await t.test("goes to someone in good standing", async () => {
    await award(ADMIN, "bob", "up", 5);
    assert.equal(await statusOf(site, MARKUP, bob), "visible");
  });

  await t.test("goes to a guest with the name and the IP address of an approved note", async () => {
    const [home, elsewhere] = [reader("192.0.2.50"), reader("192.0.2.51")];
    const statusAs = async (name, caller) =>
      (await site.do("note add", { page: "a", text: MARKUP, name }, caller, { preview: true }))
        .status;
    const id = await site.post("a", "[url=https://di.test]Mine[/url]", { name: "Di" }, home);
    assert.equal(await statusAs("Di", home), "pending");
    await site.change("approve", id);
    assert.deepEqual(
      [await statusAs("Di", home), await statusAs("Ed", home), await statusAs("Di", elsewhere)],
      ["visible", "pending", "pending"],
    );
    await site.do("note delete", { id: await site.post("a", "Sale", {}, home), reason: "spam" });
    assert.equal(await statusAs("Di", home), "pending");
  });

  await t.test("goes to someone whose note has stood for a week", async () => {
    site.clock.now += 8 * DAY;
    assert.equal(await statusOf(site, MARKUP, cy), "visible");
  });
});

test("a stranger's link with nothing in common with its page", async (t) => {
  const site = await newSite(t);
  const text = "Emergency plumbers in Dallas, boilers and drains repaired https://pipes.test";

  await t.test("passes while nothing is known of the page", async () => {
    assert.equal(await statusOf(site, text), "visible");
  });

  await scan(site, {
    "caching.html": docsPage("Caching", "<p>Entries expire after an hour.</p>".repeat(60)),
    "short.html": docsPage("Caching", "<p>Entries expire after an hour.</p>"),
    "heating.html": docsPage("Heating", "<p>A plumber should drain the boiler.</p>"),
  });

  await t.test("is held once the page has been scanned", async () => {
    const id = await site.post("caching", text, {}, reader());
    assert.deepEqual(await reasonsOf(site, id), [
      `it has next to nothing in common with its page or the notes there; ${STRANGERS_LINK}`,
    ]);
  });

  await t.test("passes on a short page if its words are harmless", async () => {
    for (const harmless of [
      "For Kubernetes users, the official Helm chart is simpler and handles rollbacks: https://helm.sh/docs/",
      "Merci beaucoup, voici un exemple complet avec Docker : https://exemple.test/docker",
    ])
      assert.equal(await statusOf(site, harmless, reader(), "short"), "visible", harmless);
  });

  await t.test("passes on a page about the same thing", async () => {
    assert.equal(await statusOf(site, text, reader(), "heating"), "visible");
  });

  await t.test("passes where the page's notes are about it", async () => {
    await site.post("caching", "We cache our list of plumbers and boilers.");
    assert.equal(await statusOf(site, text, reader(), "caching"), "visible");
  });
});
