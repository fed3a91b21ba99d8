import assert from "node:assert/strict";
import { join } from "node:path";
import type { TestContext } from "node:test";
import type { Page as Tab } from "playwright-core";
import { PLACEHOLDER } from "../../src/bundle/placeholder.ts";
import { openForm, press, sees } from "../support/browser.ts";
import { eventually } from "../support/master.ts";
import type { Site, SitePage } from "./definition.ts";
import { noteOn, type Stage, strictTab } from "./stage.ts";
import { CACHE } from "./tools.ts";

const SECTION = "section.mirrornotes";
/** Long enough for a script that was going to add a section to have done so. */
const SETTLING_MS = 700;

/** The page has one section, styled and in its place, with its own notes. */
export async function assertShows(tab: Tab, site: Site, page: SitePage): Promise<void> {
  const section = tab.locator(`${site.within ?? ""} ${SECTION}`);
  await sees(section, noteOn(page.key));
  assert.equal(await tab.locator(SECTION).count(), 1);
  assert.equal(await section.getAttribute("data-page"), page.key);
  assert.equal(await section.getAttribute("lang"), page.language ?? "en");
  if (page.version)
    assert.equal(await tab.locator(PLACEHOLDER).getAttribute("data-docs-version"), page.version);
  await eventually(async () => {
    const top = section.locator(".mn-top");
    assert.equal(await top.evaluate((element) => getComputedStyle(element).display), "flex");
  });
}

/** Also waits for the script, which a section that the build wrote does not show by itself. */
async function assertWorks(tab: Tab, site: Site, page: SitePage): Promise<void> {
  await assertShows(tab, site, page);
  await tab.locator(`${SECTION} .mn-account`).waitFor({ state: "attached" });
}

async function post({ master }: Stage, tab: Tab, key: string, text: string): Promise<void> {
  await openForm(tab);
  const form = tab.locator(".mn-new");
  // Key by key, since sites have shortcuts such as "/" and "s".
  await form.getByLabel("Your note").pressSequentially(text);
  await press(form, "Post note");
  await sees(tab.locator(".mn-note"), text);
  const { notes } = await master.page(key);
  assert.ok(notes.some((note: { text: string }) => note.text === text));
}

/** From 0 for black to 255 for white. A canvas reads every notation of a colour. */
function textBrightness(tab: Tab): Promise<number> {
  return tab
    .locator(`${SECTION} .mn-body`)
    .first()
    .evaluate((element) => {
      const canvas = new OffscreenCanvas(1, 1).getContext("2d");
      if (!canvas) return Number.NaN;
      canvas.fillStyle = getComputedStyle(element).color;
      canvas.fillRect(0, 0, 1, 1);
      const [red = 0, green = 0, blue = 0] = canvas.getImageData(0, 0, 1, 1).data;
      return (red + green + blue) / 3;
    });
}

async function screenshot(tab: Tab, name: string): Promise<void> {
  await tab.locator(SECTION).scrollIntoViewIfNeeded();
  await tab.screenshot({ path: join(CACHE, `${name}.png`), animations: "disabled" });
}

/** What a reader does on a built site. The screenshots are named after `name`. */
export async function walk(t: TestContext, site: Site, stage: Stage, name: string): Promise<void> {
  const [first, second, ...others] = site.pages;
  const tab = await strictTab(t);
  try {
    await tab.goto((await stage.master.do("user link", { handle: "admin" })).link);
    await press(tab, "Sign in as @admin");
    await sees(tab, "Sign out");

    await tab.goto(stage.url + first.path);
    await assertWorks(tab, site, first);
    await post(stage, tab, first.key, "Posted as a guest, s/t?");

    await site.navigate(tab);
    await assertWorks(tab, site, second);
    await tab.goBack();
    await assertWorks(tab, site, first);
    await tab.goForward();
    await assertWorks(tab, site, second);

    const before = tab.url();
    await openForm(tab);
    await tab.locator(SECTION).getByRole("link", { name: "Sign in" }).click();
    await press(tab, "Allow");
    await sees(tab, "Signed in as @admin");
    await eventually(() => assert.equal(tab.url(), before));
    await post(stage, tab, second.key, "Posted after signing in");
    await assertWorks(tab, site, second);

    assert.ok((await textBrightness(tab)) < 110, "The text is not dark on the light theme.");
    await screenshot(tab, `${name}-light`);
    if (site.toggleDark) {
      await site.toggleDark(tab);
      await eventually(async () =>
        assert.ok((await textBrightness(tab)) > 145, "The text is not light on the dark theme."),
      );
      await assertWorks(tab, site, second);
      await screenshot(tab, `${name}-dark`);
    }

    for (const page of others) {
      await tab.goto(stage.url + page.path);
      await assertWorks(tab, site, page);
    }
    for (const path of site.without ?? []) {
      await tab.goto(stage.url + path);
      await tab.waitForTimeout(SETTLING_MS);
      assert.equal(await tab.locator(SECTION).count(), 0, `${path} has a section.`);
    }
  } catch (error) {
    await tab.screenshot({ path: join(CACHE, `${name}-failed.png`) });
    throw error;
  }
}
