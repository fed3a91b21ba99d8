import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { pagePaths, startPath } from "../../src/bundle/paths.ts";
import { DAY } from "../../src/system/time.ts";
import { browserTest, newTab, noteIds, sees } from "../support/browser.ts";
import { eventually } from "../support/master.ts";
import { newMirroredSite } from "../support/mirror.ts";

const THREADS = 200;
const REPLIES = [201, 202, 203, 204, 205];
const ALL = THREADS + REPLIES.length;
const [DISCUSSED, FAR, QUOTING] = [1, 150, 160];
const WHOLE = pagePaths("guide").fragment;

/** The threads are published in the order of their ids. The start holds between 10 and 30 of them. */
async function siteWithLargePage(t) {
  const site = await newMirroredSite(t, { human_check: false });
  const start = site.clock.now;
  for (let id = 1; id <= THREADS; id += 1) {
    site.clock.now = start - id * DAY;
    const text = `Tip ${id}. ${id < 30 ? "Some more words. ".repeat(60) : ""}`;
    await site.post("guide", text, id === QUOTING ? { quote: { exact: "Manual" } } : {});
  }
  site.clock.now = start;
  for (const id of REPLIES) await site.post("guide", `Tip ${id}`, { replyTo: DISCUSSED });
  await site.sync();
  return site;
}

browserTest("a large page", async (t) => {
  const site = await siteWithLargePage(t);
  const tab = await newTab(t, { viewport: { width: 800, height: 500 } });
  const note = (id) => tab.locator(`#note-${id}`);
  const filter = tab.getByLabel("Filter notes");
  const more = tab.locator(".mn-threads > .mn-more");
  const topOf = (id) => note(id).evaluate((each) => Math.round(each.getBoundingClientRect().top));
  const shows = (id) => tab.locator(`#note-${id}:not([hidden])`).waitFor();
  const isWhole = () => tab.locator(".mirrornotes:not([data-rest])").waitFor();
  const focusedId = () => tab.evaluate(() => document.activeElement.closest("article")?.id);
  const enter = (within, name) => within.locator("button", { hasText: name }).press("Enter");
  const holdWhole = () => new Promise((hold) => tab.route(`**/${WHOLE}`, hold, { times: 1 }));
  let wholeLoads = 0;
  tab.on("request", (request) => {
    const url = request.url();
    if (url.endsWith(WHOLE) || url.includes("/notes?page=")) wholeLoads += 1;
  });
  let visits = 0;
  async function open(ending = "") {
    // A new query makes it a new visit, where the same URL would count as a reload.
    visits += 1;
    wholeLoads = 0;
    await tab.goto(`${site.origin}/guide/?visit=${visits}${ending}`);
    await filter.waitFor();
  }

  await t.test("first loads under 200 KB, and counts all its notes", async () => {
    await open();
    await tab.waitForFunction(() => CSS.highlights.get("mn-passage")?.size === 1);
    const files = await tab.evaluate(() =>
      performance
        .getEntriesByType("resource")
        .filter(({ name }) => name.includes("/notes/"))
        .map((each) => each.toJSON()),
    );
    assert.ok(files.reduce((sum, { decodedBodySize }) => sum + decodedBodySize, 0) < 200_000);
    assert.ok(files.every(({ responseStatus }) => responseStatus === 200));
    assert.equal(wholeLoads, 0);
    assert.deepEqual(await tab.locator(".mn-title, .mn-more").allInnerTexts(), [
      `${ALL} notes`,
      "Show 2 more replies",
      `Show more (${THREADS - 10} notes left)`,
    ]);
  });

  await t.test("leads from a marked passage to a note that is not loaded", async () => {
    await tab.locator("h1").click({ position: { x: 20, y: 20 } });
    await tab.locator(".mn-passage-menu [value=read]").press("Enter");
    await eventually(async () => assert.equal(await focusedId(), `note-${QUOTING}`));
  });

  await t.test("says when the rest fails to load, and tries again", async () => {
    await open();
    const held = holdWhole();
    await enter(tab, "Show 2 more replies");
    await (await held).abort();
    await sees(tab, "The notes could not be loaded.");
    await tab.keyboard.press("Enter");
    await eventually(async () => assert.equal(await focusedId(), `note-${REPLIES[3]}`));
    assert.equal(await tab.locator(".mn-problem").count(), 0);
    const threads = Array.from({ length: THREADS - 1 }, (_, index) => index + 2);
    assert.deepEqual(await noteIds(tab), [DISCUSSED, ...REPLIES, ...threads]);
  });

  await t.test("keeps an open reply, and takes in what has changed meanwhile", async () => {
    await open();
    await site.change("delete", 3);
    await site.sync();
    const held = holdWhole();
    await more.press("Enter");
    await more.press("Enter");
    await enter(note(5), "Reply");
    await note(5).locator("textarea").fill("Half a");
    await (await held).continue();
    await shows(50);
    await tab.keyboard.type(" thought");
    assert.equal(await note(5).locator("textarea").inputValue(), "Half a thought");
    assert.equal(await note(3).count(), 0);
    assert.equal(await tab.locator(".mn-title").innerText(), `${ALL - 1} notes`);
    assert.equal(wholeLoads, 1);
  });

  await t.test("keeps the reader's place among later notes over a reload", async () => {
    await note(45).evaluate((each) => scrollBy(0, each.getBoundingClientRect().top + 30));
    await tab.reload();
    await eventually(async () => assert.equal(await topOf(45), -30));
  });

  await t.test("follows a link into the rest, on arrival and later", async () => {
    await open(`#note-${FAR}`);
    await tab.locator(`#note-${FAR}.mn-target`).waitFor();
    await enter(note(FAR), "Vote up");
    await note(FAR).locator("[aria-pressed=true]").waitFor();
    await open("#note-2");
    assert.equal(wholeLoads, 0);
    await tab.evaluate((to) => location.assign(to), `#note-${FAR}`);
    await tab.locator(`#note-${FAR}.mn-target [value=up][aria-pressed=true]`).waitFor();
    assert.ok((await topOf(FAR)) < 150);
  });

  await t.test("filters all notes, with one request for them", async () => {
    await open();
    await filter.pressSequentially(`tip ${FAR}`);
    await sees(tab, "1 note matches");
    await shows(FAR);
    await filter.fill("tip");
    await sees(tab, `${ALL - 1} notes match`);
    await enter(tab, "Show more (4 notes left)");
    await shows(THREADS);
    assert.equal(wholeLoads, 1);
  });

  await t.test("loads the rest for find-in-page, and before it prints", async () => {
    await open();
    await tab.keyboard.press("Control+f");
    await isWhole();
    await open();
    await tab.evaluate(() => {
      window.print = () => {
        document.title = `Printed ${document.querySelectorAll(".mn-note").length}`;
      };
    });
    await tab.keyboard.press("ControlOrMeta+p");
    await eventually(async () => assert.equal(await tab.title(), `Printed ${ALL - 1}`));
  });

  await t.test("sorts all notes, and keeps the order over a reload only", async () => {
    await open();
    await tab.getByLabel("Sort").selectOption("Oldest");
    await shows(THREADS);
    await tab.reload();
    await shows(THREADS);
    await open();
    assert.equal(await tab.getByLabel("Sort").inputValue(), "");
    assert.equal(wholeLoads, 0);
  });

  await t.test("sees the reader's note arrive without the rest, and shows it later", async () => {
    await tab.locator(".mn-new textarea").fill("My own");
    await enter(tab, "Post note");
    await sees(tab, "Being published");
    await open();
    await sees(tab, "Being published");
    assert.equal(await tab.locator(".mn-title").innerText(), `${ALL} notes`);
    await site.sync();
    await tab.locator(".mn-news").waitFor({ state: "detached" });
    assert.equal(wholeLoads, 0);
    await open();
    await tab.locator(`#note-${ALL + 1}:not([hidden]) .mn-own`).waitFor();
    await tab.evaluate(() => localStorage.clear());
  });

  await t.test("checks an injected section against the start alone", async () => {
    await site.sync({});
    const checked = tab.waitForResponse(`**/${startPath(WHOLE)}`);
    await open();
    await (await checked).finished();
    assert.equal((await noteIds(tab)).length, ALL);
    assert.equal(wholeLoads, 0);
  });

  await t.test("comes whole from a mirror that lacks the start", async () => {
    await site.vote(2, "up");
    await site.sync();
    rmSync(join(site.root, "notes", startPath(WHOLE)));
    await open();
    await tab.locator('#note-2[data-up="1"]').waitFor({ state: "attached" });
    assert.equal((await noteIds(tab)).length, ALL);
  });
});
