import assert from "node:assert/strict";
import { join } from "node:path";
import { pagePaths } from "../../src/bundle/paths.ts";
import { inject } from "../../src/mirror/inject.ts";
import { watch } from "../../src/mirror/watch.ts";
import { openFlags } from "../../src/moderation/flags.ts";
import {
  answerQuestion,
  assertAccessible,
  browserTest,
  newTab,
  noteIds,
  openForm,
  press,
  sees,
} from "../support/browser.ts";
import { cleanUp, eventually } from "../support/master.ts";
import { hostPage, newMirroredSite } from "../support/mirror.ts";

async function visit(t, path, settings = {}) {
  const site = await newMirroredSite(t, settings, { prefix: "/notes" });
  await site.post("guide", "The first note");
  await site.sync({});
  const tab = await newTab(t, { javaScriptEnabled: false });
  await tab.goto(site.origin + path);
  return { site, tab, isBackAt: (hash) => tab.waitForURL(site.origin + path + hash) };
}

browserTest("injected notes read with the master stopped", async (t) => {
  const { site, tab } = await visit(t, "/other.html");
  await site.stop();
  await tab.goto(`${site.origin}/guide/#note-1`);
  await sees(tab.locator("#note-1:target"), "The first note");
});

browserTest("a first note goes by a preview and a question, to a confirmation", async (t) => {
  const { site, tab, isBackAt } = await visit(t, "/other.html");
  await openForm(tab);
  await tab.getByLabel("Your note").fill("No **scripts** 在这里");
  await tab.getByLabel("Name").fill("Plain");
  await press(tab, "Post note");
  await tab.locator(".mn-preview strong").waitFor();
  await answerQuestion(tab, 1);
  await press(tab, "Post note");
  await sees(tab, "was not passed");
  await answerQuestion(tab);
  await press(tab, "Post note");
  await sees(tab, "Your note is posted. It will show on the page once the site has fetched it");
  await site.sync({});
  await tab.getByRole("link", { name: "Back to the page" }).click();
  await isBackAt("");
  await tab.reload();
  for (const text of ["No scripts 在这里", "Plain"]) await sees(tab.locator("#note-2"), text);
});

browserTest(
  "where a mirror watches, a reply, a vote and a flag return to their note",
  async (t) => {
    const { site, tab, isBackAt } = await visit(t, "/guide/");
    const stop = new AbortController();
    const dest = join(site.root, "notes");
    const watching = watch({
      source: `${site.url}/bundle.git`,
      dest,
      state: join(site.folder, "state"),
      interval: 100,
      signal: stop.signal,
      onPull: () => inject({ site: site.root, from: dest }),
      warn: assert.fail,
    });
    cleanUp(t, () => stop.abort() ?? watching);
    await press(tab, "Reply");
    await sees(tab, "The first note");
    await tab.getByLabel("Your note").fill("An answer");
    await answerQuestion(tab);
    await press(tab, "Post reply");
    await isBackAt("#note-2");
    await sees(tab.locator("#note-2:target"), "An answer");

    await press(tab.locator("#note-1"), "Vote down");
    await isBackAt("#note-1");

    await press(tab.locator("#note-1"), "Flag");
    await tab.getByLabel("Wrong page").check();
    await answerQuestion(tab);
    await press(tab, "Send flag");
    await sees(tab, "A moderator will look at this note");
    await tab.getByRole("link", { name: "Back to the page" }).click();
    await isBackAt("#note-1");

    await eventually(async () => {
      await tab.reload();
      assert.match(await tab.locator("#note-1").innerText(), /0% of 1 vote/);
    });
    assert.deepEqual(await noteIds(tab), [1, 2]);
    assert.equal((await site.run(openFlags)).flags[0].reason, "wrong-page");
  },
);

browserTest("a translation that shares its notes keeps its language on the master", async (t) => {
  const files = { "ja.html": hostPage().replace('lang="en"', 'lang="ja"') };
  const site = await newMirroredSite(t, { languages: [{ language: "ja" }] }, { files });
  await site.sync({});
  const tab = await newTab(t, { javaScriptEnabled: false });
  await tab.goto(`${site.origin}/ja.html`);
  await openForm(tab);
  await tab.locator("textarea").fill("ノート");
  for (let step = 0; step < 2; step += 1) {
    await press(tab, "プレビュー");
    await tab.waitForURL(`${site.url}/forms/notes`);
    assert.equal(await tab.locator("html").getAttribute("lang"), "ja");
  }
});

browserTest("a vote on a page of the bundle returns to that page", async (t) => {
  const { tab, isBackAt } = await visit(t, `/notes/${pagePaths("guide").standalone}`);
  await press(tab, "Vote up");
  await isBackAt("#note-1");
});

browserTest("a note under review says so, and offers the way back", async (t) => {
  const settings = { review_anonymous: true, human_check: false };
  const { tab, isBackAt } = await visit(t, "/guide/", settings);
  await tab.getByLabel("Your note").fill("Held back");
  await press(tab, "Post note");
  await sees(tab, "awaiting review");
  await tab.getByRole("link", { name: "Back to the page" }).click();
  await isBackAt("");
});

browserTest("a browser that hides its origin confirms its vote on the master", async (t) => {
  const { site, tab } = await visit(t, "/guide/");
  site.headers["referrer-policy"] = "no-referrer";
  await tab.reload();
  await press(tab, "Vote up");
  await tab.waitForURL(`${site.url}/forms/notes/1`);
  assert.equal((await site.page("guide")).notes[0].up, 0);
  await press(tab, "Vote up");
  await sees(tab.locator("#note-1:target"), "100% of 1 vote");
});

browserTest("the master's own pages are accessible", async (t) => {
  const { site } = await visit(t, "/guide/");
  const tab = await newTab(t);
  for (const button of [null, "Reply", "Flag"]) {
    await tab.goto(`${site.url}/notes?page=guide`);
    if (button) await Promise.all([tab.waitForURL("**/forms/**"), press(tab, button)]);
    await assertAccessible(tab);
  }
});
