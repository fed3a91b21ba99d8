import assert from "node:assert/strict";
import { DAY, MINUTE } from "../../src/system/time.ts";
import {
  assertAccessible,
  browserTest,
  newTab,
  noteIds,
  openForm,
  press,
  sees,
} from "../support/browser.ts";
import { eventually } from "../support/master.ts";
import { hostPage, newMirroredSite } from "../support/mirror.ts";
import { newTaggedSite } from "../support/tagged.ts";

async function post(tab, text) {
  await openForm(tab);
  await tab.getByLabel("Your note").fill(text);
  await press(tab, "Post note");
}

browserTest("one tag puts the notes on a site that has no mirror", async (t) => {
  const site = await newTaggedSite(t);
  await site.post("guide", "The first note");
  const scripts = [];
  const tab = await site.visit("guide/", (tab) =>
    tab.on("request", (each) => each.resourceType() === "script" && scripts.push(each.url())),
  );

  await t.test("a page view loads one script", async () => {
    await sees(tab, "The first note");
    assert.deepEqual(scripts, [`${site.url}/bundle/embed.js`]);
  });

  await t.test(
    "a note's key does not hold the site's path, and its name is remembered",
    async () => {
      await tab.getByLabel("Name").fill("Ada");
      await post(tab, "From the tag");
      await sees(tab.locator("#note-2"), "From the tag");
      assert.equal(site.note(2).page, "guide");
      await tab.goto(`${site.origin}/project/empty.html`);
      await sees(tab, "No notes yet");
      assert.equal(await tab.getByLabel("Name").inputValue(), "Ada");
    },
  );

  await t.test("signing in ends on the very page where it began", async () => {
    await tab.goto((await site.do("user link", { handle: "admin" })).link);
    await press(tab, "Sign in as @admin");
    await sees(tab, "Sign out");
    const page = `${site.origin}/project/guide/?tab=2#usage`;
    await tab.goto(page);
    await tab.getByRole("link", { name: "Sign in" }).click();
    await press(tab, "Allow");
    await sees(tab, "Signed in as @admin");
    assert.equal(tab.url(), page);
  });

  await t.test("no page, with or without notes, logs an error", () => {
    assert.deepEqual(tab.errors, []);
  });

  await t.test("a sign-in that began in another browser says so", async () => {
    await tab.goto(`${site.origin}/project/guide/?code=x&state=mirrornotes-unknown`);
    await sees(tab, "It has to begin and end in the same browser");
  });
});

browserTest("a page on an unregistered origin says so, and the master logs it", async (t) => {
  const site = await newTaggedSite(t, { settings: { site: "https://other.example" } });
  const tab = await site.visit("guide/");
  await sees(tab, `Its admin can add "${site.origin}" to origins`);
  await post(tab, "Lost?");
  await sees(tab.getByRole("alert"), "is not registered");
  assert.equal(site.warnings.filter((line) => line.includes(site.origin)).length, 1);
});

browserTest("a bundle on another origin works where a 404 has no CORS header", async (t) => {
  const site = await newTaggedSite(t);
  await site.post("guide");
  const tab = await site.visit("other/", (tab) =>
    tab.route("**/bundle/**", async (route) => {
      const response = await route.fetch();
      await (response.ok() ? route.fulfill({ response }) : route.abort());
    }),
  );
  await sees(tab, "No notes yet");
  assert.deepEqual(tab.errors, []);
});

browserTest(
  "an author sees their note until the mirror has it, however long that takes",
  async (t) => {
    const site = await newMirroredSite(t, { human_check: false });
    await site.sync();
    const tab = await newTab(t);
    await tab.goto(`${site.origin}/guide/`);
    for (const text of ["Patient", "Doomed"]) {
      await post(tab, text);
      await sees(tab.locator(".mn-note"), text);
    }
    await site.change("delete", 2);
    await tab.clock.setFixedTime(Date.now() + 30 * DAY);
    await tab.reload();
    await sees(tab.locator("#note-1"), "Patient");
    await sees(tab.locator("#note-2"), "This note was removed");
  },
);

browserTest(
  "an author stops seeing a note that left the page before the mirror had it",
  async (t) => {
    const site = await newMirroredSite(t, { human_check: false, protect_bursts: "off" });
    await site.sync();
    const tab = await newTab(t);
    await tab.goto(`${site.origin}/guide/`);
    for (const text of ["Erased", "Moved", "Hidden", "Kept"]) {
      await post(tab, text);
      await sees(tab.locator(".mn-note"), text);
    }
    await site.do("note erase", { id: 1, yes: true });
    await site.do("note move", { id: 2, to: "other" });
    await site.do("group add", { name: "staff", pages: ["inner"], private: true });
    await site.do("note move", { id: 3, to: "inner" });
    await tab.reload();
    for (const id of [1, 2, 3]) await sees(tab.locator(`#note-${id}`), "This note was removed");
    await sees(tab.locator("#note-4"), "Kept");
  },
);

browserTest("a clock that is an hour fast leaves Edit and Delete", async (t) => {
  const site = await newTaggedSite(t);
  const tab = await site.visit("guide/", (tab) => tab.clock.setFixedTime(Date.now() + 61 * MINUTE));
  await post(tab, "Mine");
  await tab.locator("#note-1").getByRole("button", { name: "Edit" }).waitFor();
});

browserTest("with storage blocked, signing in gives that as the reason", async (t) => {
  const site = await newTaggedSite(t);
  const tab = await site.visit("guide/", (tab) =>
    tab.addInitScript(
      `Object.defineProperty(window, "localStorage", { get() { throw new Error() } })`,
    ),
  );
  await openForm(tab);
  await tab.getByRole("link", { name: "Sign in" }).click();
  await sees(tab, "This browser blocks the storage");
  await post(tab, "Still possible");
  await sees(tab.locator("#note-1"), "Still possible");
});

browserTest("a link shows the number of notes on a page", async (t) => {
  const links = `<a data-mirrornotes-count="guide">…</a> <a data-mirrornotes-count="none">…</a>
    <a data-mirrornotes-count href="/project/other.html#notes">…</a>
    <a data-mirrornotes-count href="#/guide">…</a> <a data-mirrornotes-count="de/guide">…</a>`;
  const site = await newTaggedSite(t, {
    page: (tag) => hostPage(links + tag),
    settings: { languages: [{ pages: "de/*", language: "de" }] },
  });
  for (const page of ["guide", "guide", "other", "de/guide"]) await site.post(page);
  const tab = await site.visit("");
  await eventually(async () =>
    assert.deepEqual(await tab.locator("[data-count]").allTextContents(), [
      "2 notes",
      "0 notes",
      "1 note",
      "2 notes",
      "1 note",
    ]),
  );
  assert.deepEqual(tab.errors, []);
});

browserTest("each page's section is in that page's language", async (t) => {
  const languages = [{ pages: "ar/*", language: "ar" }, { language: "de" }];
  const site = await newTaggedSite(t, { settings: { languages } });
  await site.post("guide");
  await site.post("ar/guide", "استعمل `--flag` هنا\n\n- أولا\n- ثانيا");
  await site.post("ar/guide", "- in English");
  const tab = await site.visit("ar/guide/");
  const language = () => tab.locator(".mirrornotes").getAttribute("lang");
  const directionOf = (selector) =>
    tab.locator(selector).evaluate((element) => getComputedStyle(element).direction);

  await t.test("lists take the direction of their note, and code stays left to right", async () => {
    assert.equal(await language(), "ar");
    const directions = ["#note-2 ul", "#note-2 code", "#note-3 ul"].map(directionOf);
    assert.deepEqual(await Promise.all(directions), ["rtl", "ltr", "ltr"]);
    await assertAccessible(tab);
  });

  await t.test("the front page of that language has it too, without any notes", async () => {
    await tab.goto(`${site.origin}/project/ar/`);
    assert.equal(await language(), "ar");
  });

  await t.test("a translation that shares its notes gets them in its own words", async () => {
    await tab.goto(`${site.origin}/project/guide/`);
    assert.equal(await language(), "en");
    await tab.evaluate(() => document.documentElement.setAttribute("lang", "de-AT"));
    await sees(tab.locator("#note-1"), "Antworten");
    await tab.locator(".mn-new textarea").fill("Auf Deutsch");
    await tab.locator(".mn-new .mn-primary").click();
    await sees(tab.locator("#note-4"), "Antworten");
    assert.deepEqual((await noteIds(tab)).sort(), [1, 4]);
  });
});
