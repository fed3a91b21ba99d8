// Builds a small real site with each documentation tool, and uses its notes in Chromium.
// Arguments narrow the list to the sites whose name holds one of them.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { TestContext } from "node:test";
import { PACKAGE_ROOT } from "../../src/system/package.ts";
import { browserTest } from "../support/browser.ts";
import type { Site } from "./definition.ts";
import { startDevServer } from "./dev-server.ts";
import { newStage, RARE_WORD, type Stage, strictTab } from "./stage.ts";
import { CACHE } from "./tools.ts";
import { assertShows, walk } from "./walk.ts";

const SITES = join(PACKAGE_ROOT, "test/sites");

function testSite(folder: string, name: string, site: Site): void {
  const places = { sources: join(SITES, folder), tools: join(CACHE, "tools", folder) };
  const staged = (title: string, work: (t: TestContext, stage: Stage) => Promise<void>): void =>
    browserTest(`${name} ${title}`, async (t: TestContext) => {
      await site.install(places.tools);
      await work(t, await newStage(t, site, places));
    });
  const buildWithKey = ({ build, key }: Stage): Promise<unknown> =>
    site.build({ ...build, options: { ...build.options, key, search: Boolean(site.search) } });

  staged("shows its notes by the script", async (t, stage) => {
    const { url, build } = stage;
    await site.build(build);
    await t.test("a reader reads, posts, navigates, signs in and goes dark", (t) =>
      walk(t, site, stage, name),
    );
    for (const [title, check] of Object.entries(site.checks ?? {}))
      await t.test(
        title,
        async (t) => void (await check({ t, tab: await strictTab(t), url, build })),
      );
  });

  const { serve, isIndexed } = site;
  if (serve) {
    staged("shows its notes in the tool's own server", async (t, { build }) => {
      const url = await startDevServer(t, build.base, (port) => serve(build, port));
      const tab = await strictTab(t);
      // The first visit waits for the tool to compile the page.
      await tab.goto(url + site.pages[0].path, { timeout: 120_000 });
      await assertShows(tab, site, site.pages[0]);
      await site.navigate(tab);
      await assertShows(tab, site, site.pages[1]);
    });
  }
  if (!site.pulls) return;

  staged("holds its notes when built with a key", async (t, stage) => {
    await buildWithKey(stage);
    if (isIndexed) assert.ok(isIndexed(stage.build, RARE_WORD), "The index lacks the notes.");
    await t.test("they show without scripts", async (t) => {
      const tab = await strictTab(t, { javaScriptEnabled: false });
      for (const page of site.pages) {
        await tab.goto(stage.url + page.path);
        await assertShows(tab, site, page);
      }
    });
    await t.test("the site's own scripts leave them in place", async (t) => {
      const tab = await strictTab(t);
      // Ours would hide the loss, by fetching them again.
      await tab.route(stage.build.scriptUrl, (route) =>
        route.fulfill({ contentType: "text/javascript", body: "" }),
      );
      await tab.goto(stage.url + site.pages[0].path, { waitUntil: "networkidle" });
      await site.toggleDark?.(tab);
      await assertShows(tab, site, site.pages[0]);
    });
    if (site.search) {
      await t.test("the site's search finds them", async (t) => {
        const tab = await strictTab(t);
        await tab.goto(stage.url + site.pages[1].path);
        await site.search?.(tab, RARE_WORD);
      });
    }
    await t.test("the script takes them over", (t) => walk(t, site, stage, `${name}-pulled`));
  });

  if (isIndexed) {
    staged("keeps its notes out of the search unless asked", async (t, { build, key, url }) => {
      await site.build({ ...build, options: { ...build.options, key } });
      const tab = await strictTab(t, { javaScriptEnabled: false });
      await tab.goto(url + site.pages[0].path);
      await assertShows(tab, site, site.pages[0]);
      assert.ok(!isIndexed(build, RARE_WORD), "The index holds the notes.");
    });
  }

  staged("builds while the master is down", async (t, stage) => {
    await stage.master.stop();
    await buildWithKey(stage).finally(() => stage.master.start());
    const tab = await strictTab(t);
    await tab.goto(stage.url + site.pages[0].path);
    await assertShows(tab, site, site.pages[0]);
  });
}

const wanted = process.argv.slice(2);
const chosen: Parameters<typeof testSite>[] = [];
for (const folder of readdirSync(SITES).sort()) {
  const file = join(SITES, folder, "site.ts");
  if (!existsSync(file)) continue;
  const sites: Site[] = [(await import(file)).default].flat();
  for (const site of sites) {
    const name = site.variant ? `${folder}-${site.variant}` : folder;
    if (wanted.length === 0 || wanted.some((part) => name.includes(part)))
      chosen.push([folder, name, site]);
  }
}
if (chosen.length === 0) {
  console.error(`No site has ${wanted.join(" or ")} in its name.`);
  process.exit(2);
}
for (const each of chosen) testSite(...each);
