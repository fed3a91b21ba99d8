import assert from "node:assert/strict";
import { cast, spoken } from "../operations/cast.ts";
import { PAGES, PAGES_WITHOUT_ACCOUNT } from "../operations/examples.ts";
import { assertAccessible, browserTest, newTab, press } from "../support/browser.ts";
import { reader } from "../support/master.ts";
import { appWithRoutes, patternOf } from "../support/routes.ts";

const MARKUP = "<img src=x onerror=alert(1)>";
const HOSTILE = `${MARKUP}${"long".repeat(12)}`;

/** Pages that look quite different with a query, and the front page, which first leads an owner on. */
const VARIANTS = [
  "/",
  "/?q=img",
  "/admin/notes?text=img",
  "/admin/log/past?page=a&at=2040-01-01",
  "/admin/settings?section=moderation",
  "/none",
];

/** Fills the queue, the inbox and the lists with texts that are too wide, and try to be markup. */
async function crowd(site, other) {
  const text = `${MARKUP} and ${"long".repeat(80)}\n\n\`\`\`js\n${"wide();".repeat(40)}\n\`\`\``;
  const draft = { name: HOSTILE.slice(0, 60), kind: "correction", quote: HOSTILE };
  const id = await site.post(HOSTILE, text, draft, reader());
  await site.vote(id, "up");
  await site.do("note edit", { id: 1, text }, other);
  for (const each of [1, id]) await site.flag(each, reader(), { details: HOSTILE, name: MARKUP });
  const ids = [];
  for (const n of [1, 2, 3])
    ids.push(await site.post("a", `${MARKUP} ${n}`, { replyTo: 1 }, reader("192.0.2.9")));
  await site.do("note bulk", { verb: "hold", ids });
  await site.do("policy add", {
    kind: "word",
    value: "long".repeat(20),
    do: "hold",
    reason: HOSTILE,
    yes: true,
  });
}

/** The rules whose result depends on the width or the colours. The others need to run only once. */
const RULES_OF_LOOKS = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"];

/** In the light on a desk, and in the dark on a phone. */
async function assertUsable(tab) {
  for (const [width, colorScheme, rules] of [
    [1200, "light", RULES_OF_LOOKS],
    [375, "dark"],
  ]) {
    await tab.setViewportSize({ width, height: 800 });
    await tab.emulateMedia({ colorScheme });
    await assertAccessible(tab, rules);
    const found = await tab.evaluate(() => ({
      width: document.documentElement.scrollWidth,
      injected: document.querySelectorAll("[onerror]").length,
      unsaid: document.body.textContent.match(/\bmaster\.[a-z]\S+/g),
    }));
    assert.deepEqual(found, { width, injected: 0, unsaid: null });
  }
}

browserTest("every page of the master is accessible, fits, and keeps texts as text", async (t) => {
  const { site, actors } = await cast(t, crowd);
  const { app, routes } = await appWithRoutes(t, site);
  const url = await app.listen({ host: "127.0.0.1", port: 0 });
  site.configure({ url });
  const { headers } = actors.creator.session;
  const examples = [...PAGES, ...PAGES_WITHOUT_ACCOUNT].map(([each]) =>
    spoken(each, actors.creator),
  );

  const paths = [];
  for (const route of routes.filter((each) => /^GET \/(?!api\/|.*\.git\/)/.test(each))) {
    const example = examples.find((each) => patternOf(route).test(each.split("?")[0])) ?? route;
    const path = example.slice("GET ".length);
    const answer = await app.inject({ url: path, headers: { ...headers, accept: "text/html" } });
    if (answer.headers["content-type"]?.startsWith("text/html")) paths.push(path);
  }
  assert.ok(paths.includes("/admin") && paths.includes("/admin/settings"), paths.join(" "));

  const tab = await newTab(t);
  const tryPage = (path, then = () => {}) =>
    t.test(path.replace(/\?.{30,}/, ""), async () => {
      assert.ok((await tab.goto(url + path)).status() < 500);
      await then();
      await assertUsable(tab);
    });

  await tryPage("/sign-in");
  const [name, value] = headers.cookie.split("=");
  await tab.context().addCookies([{ name, value, url }]);
  for (const path of [...paths, ...VARIANTS]) await tryPage(path);
  await tryPage("/admin/notes/1", async () => {
    await press(tab, "Erase for ever…");
    await tab.waitForURL("**/do");
  });
});
