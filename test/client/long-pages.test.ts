import assert from "node:assert/strict";
import AxeBuilder from "@axe-core/playwright";
import { pagePaths } from "../../src/bundle/paths.ts";
import { DAY } from "../../src/system/time.ts";
import { browserTest, newTab, press, sees } from "../support/browser.ts";
import { eventually, reader, writeFiles } from "../support/master.ts";
import { newMirroredSite } from "../support/mirror.ts";

const THREADS = 34;
const [LONG, DISCUSSED, FAR, FADED] = [1, 2, 33, 34];
const REPLIES = [35, 36, 37, 38, 39];
const ALL = THREADS + REPLIES.length;
const FIRST_VIEW = [1, 2, 35, 36, 37, 3, 4, 5, 6, 7, 8, 9, 10];
const LONG_TEXT = `${"Filler.\n\n".repeat(40)}Buried [treasure](https://example.org)`;

/** The threads are published in the order of their ids. The page `other` is short. */
async function siteWithLongPage(t) {
  const site = await newMirroredSite(t, { human_check: false });
  const texts = { [LONG]: LONG_TEXT, [FAR]: "Café `far`\n\n```\naway\n```", [FADED]: "Bad advice" };
  const start = site.clock.now;
  for (let id = 1; id <= THREADS; id += 1) {
    site.clock.now = start - id * DAY;
    await site.post("guide", texts[id] ?? `Tip number ${id}`);
  }
  site.clock.now = start;
  for (const id of REPLIES) await site.post("guide", `Answer ${id}`, { replyTo: DISCUSSED });
  for (let n = 0; n < 8; n += 1) await site.vote(FADED, "down", reader(`192.0.2.${n}`));
  for (const text of ["One", "Two"]) await site.post("other", text);
  await site.sync();
  return site;
}

browserTest("a long page", async (t) => {
  const site = await siteWithLongPage(t);
  const tab = await newTab(t, { viewport: { width: 800, height: 500 } });
  // This turns on the fallback for Ctrl+F, and leaves the browser's own finding as it is.
  await tab.addInitScript(() => delete HTMLElement.prototype.onbeforematch);
  const note = (id) => tab.locator(`#note-${id}`);
  const filter = tab.getByLabel("Filter notes");
  const shownIds = () =>
    tab.$$eval(".mn-note", (notes) =>
      notes
        .filter((each) => each.checkVisibility() && each.offsetHeight > 0)
        .map(({ id }) => Number(id.slice(5))),
    );
  const shows = (ids) => eventually(async () => assert.deepEqual(await shownIds(), ids));
  const topOf = (id) => note(id).evaluate((each) => Math.round(each.getBoundingClientRect().top));
  const unfolds = (id) => tab.locator(`#note-${id}:not(.mn-folded, [hidden])`).waitFor();
  // This skips the waiting for a steady layout, which would take most of this test's time.
  const enter = (name) => tab.getByRole("button", { name }).press("Enter");
  let visits = 0;
  async function open(ending = "") {
    // A new query makes it a new visit, where the same URL would count as a reload.
    visits += 1;
    await tab.goto(`${site.origin}/guide/?visit=${visits}${ending}`);
    await filter.waitFor();
  }

  await t.test("starts with ten threads, and three replies of each", async () => {
    await open();
    await shows(FIRST_VIEW);
  });

  await t.test("has each score beside its vote buttons", async () => {
    const score = await note(LONG).locator(".mn-tally").boundingBox();
    const button = await note(LONG).getByRole("button", { name: "Vote up" }).boundingBox();
    assert.ok(Math.hypot(button.x - score.x - score.width, button.y - score.y) < 20);
  });

  await t.test("prints every note in full", async () => {
    await tab.emulateMedia({ media: "print" });
    assert.equal((await shownIds()).length, ALL);
    assert.ok((await note(LONG).boundingBox()).height > 1000);
    await tab.emulateMedia({ media: null });
  });

  await t.test("filters all notes by their own words, and says how many match", async () => {
    await filter.fill("AWAY cafe");
    await shows([FAR]);
    assert.equal(await tab.getByRole("status").innerText(), "1 note matches");
    await filter.fill("answer 39");
    await shows([DISCUSSED, 39]);
    await filter.fill("copy");
    await sees(tab, "No note matches");
    await filter.fill("");
    await shows(FIRST_VIEW);
  });

  await t.test("is accessible", async () => {
    // The page has no frames, so axe can do without its second tab.
    const { violations } = await new AxeBuilder({ page: tab }).setLegacyMode().analyze();
    assert.deepEqual(violations, []);
  });

  await t.test("unfolds a long note when the focus enters it", async () => {
    assert.ok((await note(LONG).boundingBox()).height < 500);
    await tab.getByRole("link", { name: "treasure" }).focus();
    await unfolds(LONG);
  });

  await t.test("shows more on request, and moves the focus there", async () => {
    for (const [button, first] of [
      ["Show 2 more replies", 38],
      ["Show more (24 notes left)", 11],
      ["Show more (4 notes left)", 31],
      ["Show this low-rated note", FADED],
    ]) {
      assert.equal(await tab.getByText("Bad advice").isVisible(), false);
      await enter(button);
      assert.equal(await tab.evaluate(() => document.activeElement.id), `note-${first}`);
    }
    await sees(tab, "Bad advice");
    assert.equal((await shownIds()).length, ALL);
  });

  await t.test("keeps what is shown, and the reader's place, over a reload", async () => {
    await note(20).evaluate((each) => scrollBy(0, each.getBoundingClientRect().top + 30));
    await tab.reload();
    await filter.waitFor();
    assert.equal(await topOf(20), -30);
    assert.equal((await shownIds()).length, ALL);
  });

  await t.test("reaches any note by its permalink", async () => {
    await open(`&mn-note=${FAR}`);
    await shows([...FIRST_VIEW, FAR]);
    assert.ok((await topOf(FAR)) < 150);
    await filter.fill("tip");
    for (const [hash, id] of [
      ["#39", 39],
      [`#note-${FADED}`, FADED],
    ]) {
      await tab.evaluate((to) => location.assign(to), hash);
      await unfolds(id);
      assert.ok((await topOf(id)) < 150, hash);
    }
  });

  // A link to a text is found and shown by the same code in the browser as a search.
  await t.test("lets the browser find hidden and clipped text", async () => {
    await open();
    for (const [text, id] of [
      ["Bad advice", FADED],
      ["Buried", LONG],
    ]) {
      await tab.goto(`${tab.url().replace(/#.*/, "")}#:~:text=${text}`);
      await unfolds(id);
      await eventually(async () => {
        const { y } = await tab.getByText(text).boundingBox();
        assert.ok(y > 0 && y < 500, `${text} is at ${y}`);
      });
    }
  });

  await t.test("keeps the reader's place when injected notes give way to newer ones", async () => {
    await site.sync({});
    await open();
    await enter("Show more");
    await note(20).evaluate((each) => scrollBy(0, each.getBoundingClientRect().top + 30));
    await site.vote(LONG, "up");
    await site.sync();
    const held = new Promise((resolve) => {
      tab.route(`**/${pagePaths("guide").fragment}`, resolve, { times: 1 });
    });
    await tab.reload();
    await filter.waitFor();
    assert.equal(await topOf(20), -30);
    await (await held).continue();
    await tab.locator(`#note-${LONG}[data-up="1"].mn-folded`).waitFor();
    assert.equal(await topOf(20), -30);
  });

  await t.test("shows all on Ctrl+F, in a browser that cannot find hidden text", async () => {
    await tab.keyboard.press("Control+f");
    await eventually(async () => assert.equal((await shownIds()).length, ALL));
    assert.equal(await tab.locator(".mn-folded").count(), 0);
  });

  await t.test("is not what a short page loads a script for", async () => {
    await tab.goto(`${site.origin}/other.html`);
    await tab.getByLabel("Sort").waitFor();
    const loaded = await tab.evaluate(() => performance.getEntries().map(({ name }) => name));
    assert.deepEqual(
      loaded.filter((name) => name.endsWith(".js")),
      [`${site.origin}/notes/embed.js`],
    );
  });

  await t.test("takes the order that was chosen on another page", async () => {
    await tab.getByLabel("Sort").selectOption("Oldest");
    await tab.waitForFunction(() => localStorage.length > 0);
    await open();
    await shows([34, 33, 32, 31, 30, 29, 28, 27, 26, 25]);
  });

  await t.test("shows the reader's own note wherever it is sorted to", async () => {
    await tab.locator(".mn-new textarea").fill("My own");
    await press(tab, "Post note");
    await sees(tab, "Being published");
    await site.sync();
    await open();
    await tab.locator(".mn-note:not(:has(.mn-news))", { hasText: "My own" }).waitFor();
  });

  await t.test("shows whole under an older style sheet, also without crypto.subtle", async () => {
    await tab.addInitScript(() => delete Crypto.prototype.subtle);
    writeFiles(site.root, { "notes/embed.css": ".mirrornotes [hidden] { display: none }" });
    // Playwright turns the cache off while there is a route.
    await tab.route("**/embed.css", (route) => route.continue());
    await tab.reload();
    await eventually(async () => assert.equal((await shownIds())[0], FADED));
    await eventually(async () => assert.equal((await shownIds()).length, ALL + 1));
  });
});
