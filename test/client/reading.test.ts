import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { pagePaths } from "../../src/bundle/paths.ts";
import { editNote } from "../../src/notes/versions.ts";
import { browserScript } from "../../src/publish/script.ts";
import { DAY } from "../../src/system/time.ts";
import { assertAccessible, browserTest, newTab, noteIds, press, sees } from "../support/browser.ts";
import { reader } from "../support/master.ts";
import { EMBED, hostPage, newMirroredSite } from "../support/mirror.ts";

const CODE = `const long = "${"x".repeat(200)}"; // why\nreturn f(1);\n`;

/** Notes 1 to 3 by age; 4 answers 1. By rank: 2 (3 of 3), 1 (3 of 5), 3 (0 of 4). */
async function siteWithNotes(t, settings, options) {
  const site = await newMirroredSite(t, settings, options);
  const today = site.clock.now;
  for (const [days, text, up, down] of [
    [800, `Old\n\`\`\`js\n${CODE}\`\`\``, 3, 2],
    [40, "مرحبا بالعالم [link](https://example.org)", 3, 0],
    [3, "| a | b |\n|--|--|\n| 1 | 2 |", 0, 4],
  ]) {
    site.clock.now = today - days * DAY;
    const id = await site.post("guide", text);
    for (let n = 0; n < up + down; n += 1) {
      await site.vote(id, n < up ? "up" : "down", reader(`192.0.2.${n}`));
    }
  }
  await site.post("guide", "A reply", { replyTo: 1 });
  await site.run((context) => editNote(context, { id: 4, text: "An edited reply" }));
  site.clock.now = today;
  await site.sync();
  return site;
}

test("embed.js is at most 6 KB gzipped", () => {
  assert.ok(gzipSync(browserScript("embed.js")).length <= 6000);
});

browserTest("a page is read with the master stopped", async (t) => {
  const site = await siteWithNotes(t);
  await site.stop();
  const tab = await newTab(t);
  const origins = new Set();
  tab.on("request", (request) => origins.add(new URL(request.url()).origin));
  await tab.goto(`${site.origin}/guide/index.html?fbclid=x`);
  await sees(tab, "4 notes");

  await t.test("the best notes come first", async () => {
    assert.deepEqual(await noteIds(tab), [2, 1, 4, 3]);
  });

  await t.test("a note's head gives its age, its votes and whether it was edited", async () => {
    assert.match(
      await tab.locator("#note-1 .mn-head").innerText(),
      /2 years ago\s+Staff\s+\+1 60% of 5 votes/,
    );
    assert.match(
      await tab.locator("#note-1 time").getAttribute("title"),
      /\w+ \d+, \d{4} at .* UTC/,
    );
    await sees(tab.locator("#note-4 .mn-head"), "edited");
  });

  await t.test("only the mirror is asked", () => {
    assert.deepEqual([...origins], [site.origin]);
  });

  await t.test("nothing is stored in the browser", async () => {
    assert.deepEqual(await tab.context().storageState(), { cookies: [], origins: [] });
  });
});

browserTest("threads sort by rating, votes and date, either way", async (t) => {
  const [site, tab] = [await siteWithNotes(t), await newTab(t)];
  await tab.goto(`${site.origin}/guide/`);
  for (const [label, order] of [
    ["Lowest rating", [3, 1, 4, 2]],
    ["Highest rating", [2, 1, 4, 3]],
    ["Most votes", [1, 4, 3, 2]],
    ["Fewest votes", [2, 3, 1, 4]],
    ["Newest", [3, 2, 1, 4]],
    ["Oldest", [1, 4, 2, 3]],
    ["Best first", [2, 1, 4, 3]],
  ]) {
    await tab.getByLabel("Sort").selectOption({ label });
    assert.deepEqual(await noteIds(tab), order, label);
  }
});

browserTest("a permalink scrolls to its note and marks it, in php.net's form too", async (t) => {
  const site = await siteWithNotes(t);
  const tab = await newTab(t, { viewport: { width: 800, height: 300 } });
  for (const [hash, id] of [
    ["#3", 3],
    ["#note-1", 1],
    ["#4", 4],
  ]) {
    await tab.goto(`${site.origin}/guide/${hash}`);
    const { y } = await tab.locator(`#note-${id}.mn-target`).boundingBox();
    assert.ok(y >= 0 && y < 150, `${hash} is at ${y}`);
    assert.equal(await tab.locator(".mn-target").count(), 1);
  }
});

browserTest("a reload keeps the reader's place among the notes", async (t) => {
  const site = await siteWithNotes(t);
  const tab = await newTab(t, { viewport: { width: 800, height: 300 } });
  await tab.goto(`${site.origin}/guide/`);
  await sees(tab, "4 notes");
  await tab.evaluate(() => scrollTo(0, 500));
  await tab.route(`**/${pagePaths("guide").fragment}`, (route) =>
    setTimeout(() => route.continue(), 300),
  );
  await tab.reload();
  await sees(tab, "4 notes");
  assert.equal(await tab.evaluate(() => scrollY), 500);
});

browserTest("the copy button copies the code and nothing else", async (t) => {
  const site = await siteWithNotes(t);
  const tab = await newTab(t, { permissions: ["clipboard-read", "clipboard-write"] });
  await tab.goto(`${site.origin}/guide/`);
  await press(tab, "Copy");
  await sees(tab, "Copied");
  assert.equal(await tab.evaluate(() => navigator.clipboard.readText()), CODE);
});

browserTest("client-side navigation is followed, and a late answer is dropped", async (t) => {
  const [site, tab] = [await siteWithNotes(t), await newTab(t)];
  await site.post("slow", "From the slow page");
  await site.post("quick", "From the quick page");
  await site.sync();
  await tab.goto(`${site.origin}/guide/`);
  await sees(tab, "4 notes");

  const held = new Promise((resolve) => tab.route(`**/${pagePaths("slow").fragment}`, resolve));
  const go = (path) => tab.evaluate((to) => history.pushState(null, "", to), path);
  await go("/slow");
  const route = await held;
  assert.deepEqual(await noteIds(tab), []);
  await go("/quick");
  await sees(tab, "From the quick page");
  await Promise.all([tab.waitForEvent("requestfinished"), route.continue()]);
  await tab.waitForTimeout(100);
  assert.deepEqual(await noteIds(tab), [6]);
  await tab.evaluate(() => history.go(-2));
  await sees(tab, "4 notes");
});

browserTest("sections share a page, and agree with the master on rewritten keys", async (t) => {
  const body = `<div data-mirrornotes="guide"></div><div data-mirrornotes="none"></div>${EMBED}`;
  const settings = { rewrites: [{ from: "^/v\\d+/", to: "/" }] };
  const site = await siteWithNotes(t, settings, { files: { "v2/安装.html": hostPage(body) } });
  await site.post("/v1/%E5%AE%89%E8%A3%85/", "Shared by versions");
  await site.sync();
  const tab = await newTab(t);
  await tab.goto(`${site.origin}/v2/安装.html`);
  for (const text of ["4 notes", "No notes yet", "Shared by versions"]) await sees(tab, text);
  assert.equal(await tab.locator(".mn-new").count(), 3);
  await assertAccessible(tab);
});

browserTest("the script enhances injected notes, and replaces them once outdated", async (t) => {
  const [site, tab] = [await siteWithNotes(t), await newTab(t)];
  await site.sync({});
  await tab.goto(`${site.origin}/guide/`);
  await sees(tab, "2 years ago");
  assert.equal(await tab.locator(".mirrornotes").count(), 1);
  await site.post("guide", "Newer than the build");
  await site.sync();
  await tab.reload();
  await sees(tab, "Newer than the build");
  assert.equal(await tab.locator(".mirrornotes").count(), 1);
});

for (const [theme, colours] of [
  ["light", "background: #fff; color: #222"],
  ["dark", "background: #1b1b1f; color: #dfdfd6"],
]) {
  browserTest(`the notes suit a ${theme} host at 360 px`, async (t) => {
    const page = hostPage(EMBED, '<link rel="stylesheet" href="/host.css">');
    const files = { "guide/index.html": page, "host.css": `html { ${colours} }` };
    const site = await siteWithNotes(t, {}, { files });
    const tab = await newTab(t, { viewport: { width: 360, height: 700 } });
    await tab.goto(`${site.origin}/guide/`);
    await press(tab.locator("#note-4"), "Flag");
    await press(tab.locator("#note-2"), "Vote up");
    await press(tab.locator("#note-2"), "Reply");

    await t.test("axe finds no violation", async () => {
      await assertAccessible(tab);
    });

    const overflow = (selector) =>
      tab.locator(selector).evaluate((e) => e.scrollWidth - e.clientWidth);

    await t.test("long code scrolls, and the page does not", async () => {
      assert.equal(await overflow("html"), 0);
      assert.ok((await overflow(".mn-code")) > 0);
    });

    await t.test("Arabic runs from right to left", async () => {
      const direction = tab
        .locator("#note-2 .mn-body p")
        .evaluate((e) => getComputedStyle(e).direction);
      assert.equal(await direction, "rtl");
    });
  });
}

browserTest("the notes and their host keep their own styles", async (t) => {
  const body = `<p class="mn-title"><a href="/">Own</a></p><div id="content">${EMBED}</div>`;
  const files = {
    "guide/index.html": hostPage(body, '<link rel="stylesheet" href="/host.css">'),
    "host.css": `#content article, #content button { display: none }
      #content p::before { content: "!" } html { --mn-accent: rgb(1, 2, 3) }`,
  };
  const [site, tab] = [await siteWithNotes(t, {}, { files }), await newTab(t)];
  await tab.goto(`${site.origin}/guide/`);
  await tab.locator("#note-2").getByRole("button", { name: "Reply" }).waitFor();
  const style = (selector, name, pseudo) =>
    tab.locator(selector).evaluate((e, [n, p]) => getComputedStyle(e, p)[n], [name, pseudo]);

  await t.test("the host's rules do not reach the notes", async () => {
    assert.equal(await style("#note-2 .mn-body p", "content", "::before"), "none");
  });

  await t.test("the host's variables theme the notes", async () => {
    assert.equal(await style("#note-2 .mn-body a", "color"), "rgb(1, 2, 3)");
  });

  await t.test("the notes' rules do not reach the host", async () => {
    assert.equal(await style("p.mn-title", "fontWeight"), "400");
    assert.equal(await style("p.mn-title a", "color"), "rgb(0, 0, 238)");
  });
});

browserTest("the site's language reaches the script's words and the refusals", async (t) => {
  const [site, tab] = [await siteWithNotes(t, { language: "de" }), await newTab(t)];
  await tab.goto(`${site.origin}/guide/`);
  for (const text of ["4 Anmerkungen", "vor 2 Jahren"]) await sees(tab, text);
  await tab.getByLabel("Ihre Anmerkung").fill(" ");
  await press(tab, "Anmerkung senden");
  await sees(tab, "Die Anmerkung ist leer");
});

browserTest("a page of the bundle stands by itself, with scripts and without", async (t) => {
  const site = await siteWithNotes(t);
  await site.stop();
  for (const javaScriptEnabled of [false, true]) {
    const tab = await newTab(t, { javaScriptEnabled, colorScheme: "dark" });
    await tab.goto(`${site.origin}/notes/${pagePaths("guide").standalone}`);
    assert.deepEqual(await noteIds(tab), [2, 1, 4, 3]);
    if (javaScriptEnabled) await assertAccessible(tab);
  }
});
