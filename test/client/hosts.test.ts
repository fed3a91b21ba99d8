// What documentation themes and their routers do to a page. test/sites has the real ones.

import assert from "node:assert/strict";
import { browserTest, noteIds, sees } from "../support/browser.ts";
import { eventually } from "../support/master.ts";
import { hostPage } from "../support/mirror.ts";
import { newTaggedSite } from "../support/tagged.ts";

const plain = (tag) => tag.replace(" data-mirrornotes", "");
const hasNotes = (tab, ids) => eventually(async () => assert.deepEqual(await noteIds(tab), ids));

async function siteWith(t, page) {
  const site = await newTaggedSite(t, { page });
  await site.post("guide", "Use this:\n\n```\ncode\n```");
  await site.post("guide", "The second");
  await site.post("other", "Elsewhere");
  return site;
}

browserTest("the section outlives a router", async (t) => {
  const site = await siteWith(t, (tag) => hostPage(`<div data-mirrornotes></div>${plain(tag)}`));
  const tab = await site.visit("guide/");
  await hasNotes(tab, [2, 1]);

  await t.test("that takes the style sheet out of the head", async () => {
    await tab.evaluate(() => document.querySelector("link[rel=stylesheet]").remove());
    await tab.waitForFunction(
      () => getComputedStyle(document.querySelector(".mn-form")).display === "grid",
    );
  });

  await t.test("that brings back a copy of the page, again and again", async () => {
    await tab.route("**/*.inc.html", (route) => route.abort());
    for (let visit = 0; visit < 2; visit += 1) {
      await tab.evaluate(async () => {
        const copy = document.body.cloneNode(true);
        copy.querySelector(".mn-sort").id = "copied";
        document.body.replaceWith(copy);
      });
      await tab.locator("#copied").waitFor({ state: "detached" });
    }
    for (const part of [".mn-sort", ".mn-copy", ".mn-code-box", ".mn-account"])
      assert.equal(await tab.locator(part).count(), 1, part);
    await tab.getByLabel("Sort").selectOption("Oldest");
    await hasNotes(tab, [1, 2]);
    await tab.getByLabel("Sort").selectOption("Best first");
  });

  await t.test("whose template has failed to fill in the key", async () => {
    await tab.unroute("**/*.inc.html");
    for (const value of ["true", "undefined", "{{ page.id }}"]) {
      for (const [given, ids] of [
        ["other", [3]],
        [value, [2, 1]],
      ]) {
        await tab.locator("div[data-mirrornotes]").evaluate((host, key) => {
          host.dataset.mirrornotes = key;
        }, given);
        await hasNotes(tab, ids);
      }
    }
  });
});

browserTest("React's page is left alone until React has taken it over", async (t) => {
  const site = await siteWith(t, (tag) =>
    hostPage(`<div id="__docusaurus"><div data-mirrornotes="true"></div></div>${plain(tag)}
      <div id="outside" data-mirrornotes="other"></div>`),
  );
  const tab = await site.visit("guide/");
  await hasNotes(tab, [3]);
  await tab.locator("#__docusaurus > div").evaluate((host) => {
    host.__reactFiber$x = {};
  });
  await hasNotes(tab, [2, 1, 3]);
});

browserTest("under a hash router", async (t) => {
  const site = await siteWith(t, (tag) => hostPage("", tag));
  const tab = await site.visit("#/guide?id=usage");
  const route = () => new URL(tab.url()).hash;

  await t.test("each route has its own notes", async () => {
    await hasNotes(tab, [2, 1]);
    await tab.evaluate(() => location.assign("#/other"));
    await hasNotes(tab, [3]);
    await tab.goBack();
    await hasNotes(tab, [2, 1]);
  });

  await t.test("the section's links leave the route as it is", async () => {
    await tab.getByRole("link", { name: "Add a note" }).click();
    await tab.locator("textarea:focus").waitFor();
    await tab.locator("#note-1 .mn-date").click();
    await tab.locator("#note-1.mn-target").waitFor();
    assert.equal(route(), "#/guide?id=usage");
  });

  await t.test("a note's link leads to it from elsewhere", async () => {
    const link = await tab.locator("#note-2 .mn-date").getAttribute("href");
    await tab.goto("about:blank");
    await tab.goto(link);
    await tab.locator("#note-2.mn-target").waitFor();
  });
});

browserTest("a page with a <base> and an anchor note-1 of its own", async (t) => {
  const site = await siteWith(t, (tag) =>
    hostPage(`${tag}<p id="note-1">A footnote</p>`, '<base href="/elsewhere/">'),
  );
  const tab = await site.visit("guide/#note-1");
  await sees(tab, "The second");

  await t.test("keeps that anchor", async () => {
    assert.deepEqual(await tab.locator("#note-1").allTextContents(), ["A footnote"]);
    assert.equal(await tab.locator(".mn-target").count(), 0);
  });

  await t.test("has links to its notes that stay on the page", async () => {
    for (const id of ["mn-note-1", "note-2"]) {
      await tab.locator(`#${id} .mn-date`).click();
      await tab.locator(`#${id}.mn-target`).waitFor();
      assert.equal(tab.url(), `${site.origin}/project/guide/#${id}`);
    }
  });

  await t.test("takes a vote on the note that gave way", async () => {
    await tab.locator("#mn-note-1").getByRole("button", { name: "Vote up" }).click();
    await sees(tab.locator("#mn-note-1"), "100% of 1 vote");
  });
});
