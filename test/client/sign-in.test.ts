import assert from "node:assert/strict";
import { MINUTE } from "../../src/system/time.ts";
import {
  answerQuestion,
  assertAccessible,
  browserTest,
  newTab,
  openForm,
  press,
  sees,
} from "../support/browser.ts";
import { eventually } from "../support/master.ts";
import { newMirroredSite } from "../support/mirror.ts";
import { DEPLOYMENTS } from "../support/server.ts";
import { linkIn, startSmtp } from "../support/smtp.ts";

for (const [how, deployment] of DEPLOYMENTS) {
  browserTest(`a reader signs in from a mirror by mail, and contributes, ${how}`, async (t) => {
    const smtp = await startSmtp(t);
    const site = await newMirroredSite(t, { smtp_url: smtp.url }, deployment);
    await site.post(
      "guide",
      "Written elsewhere",
      {},
      await site.account("ada", "member", "ada@example.org"),
    );
    await site.sync();
    const first = await newTab(t);
    await first.goto(`${site.origin}/guide/`);
    await first.getByRole("link", { name: "Sign in" }).click();
    // The page that is being left has a field of the same name.
    await first.waitForURL(({ href }) => href.startsWith(site.url));
    await first.getByLabel("Email").fill("ada@example.org");
    await answerQuestion(first);
    await press(first, "Mail me a link");

    const tab = await first.context().newPage();
    await tab.goto(await eventually(() => linkIn(smtp.mails[0].text)));
    await press(tab, "Sign in as @ada");
    await sees(tab, `Sign in on ${site.origin}?`);
    await press(tab, "Allow");
    await sees(tab, "Signed in as @ada");
    assert.equal(tab.url(), `${site.origin}/guide/`);

    // From here on the master's cookie is not there to be had, as if it were blocked.
    await tab.context().clearCookies();
    await tab.route("**/challenge", () => assert.fail("someone signed in was checked"));
    await tab.getByLabel("Your note").fill("From the mirror");
    await press(tab, "Post note");
    await sees(tab.locator("#note-2"), "@ada");
    await press(tab.locator("#note-1"), "Edit");
    await tab.locator("#note-1").getByLabel("Your note").fill("Edited here");
    await press(tab, "Save");
    await sees(tab.locator("#note-1 .mn-body"), "Edited here");

    await tab.getByRole("link", { name: "Sign out" }).click();
    await tab.getByRole("link", { name: "Sign in" }).waitFor();
    assert.equal(site.db.value("SELECT count(*) FROM credentials WHERE kind = 'mirror'"), 0);
  });
}

async function signedInTab(t, site, options) {
  const tab = await newTab(t, options);
  await tab.goto((await site.do("user link", { handle: "admin" })).link);
  await press(tab, "Sign in as @admin");
  await sees(tab, "Sign out");
  return tab;
}

browserTest("a sign-in that has ended says so, and keeps the draft", async (t) => {
  const site = await newMirroredSite(t);
  await site.sync();
  const tab = await signedInTab(t, site);
  await tab.goto(`${site.origin}/guide/`);
  await openForm(tab);
  await tab.getByLabel("Your note").fill("Begun before signing in");
  await tab.getByRole("link", { name: "Sign in" }).click();
  await press(tab, "Allow");
  await sees(tab, "Signed in as @admin");
  site.clock.now += 61 * MINUTE;
  await press(tab, "Post note");
  await sees(tab, "Your sign-in has ended");
  await tab.getByRole("link", { name: "Sign in" }).waitFor();
  assert.equal(await tab.getByLabel("Your note").inputValue(), "Begun before signing in");
});

browserTest("a group is run from the master's pages, which are accessible at 360 px", async (t) => {
  const site = await newMirroredSite(t, {}, { prefix: "/notes" });
  const ada = await site.account("ada");
  const tab = await signedInTab(t, site, { viewport: { width: 360, height: 700 } });
  const unfold = async (summary) => {
    const details = tab
      .locator("details", { has: tab.locator("summary", { hasText: summary }) })
      .first();
    await details.locator("summary").click();
    return details;
  };
  await tab.goto(`${site.url}/groups`);
  const adding = await unfold("Add a group");
  await adding.getByLabel("name").fill("The guide");
  await adding.getByLabel("Pages").fill("guide/*");
  await press(adding, "Add a group");
  await tab.getByRole("link", { name: "The guide" }).click();

  await (await unfold("Settings")).getByLabel("Show others' notes").selectOption("No");
  await press(tab.locator("details[open]"), "Save");
  await site.post("guide", "Waiting", {}, ada);
  await site.do("group join", { group: "The guide" }, ada);

  const wildcard = await unfold("by wildcard");
  await wildcard.getByLabel("Role").selectOption("moderator");
  await wildcard.getByLabel("Wildcard").fill("@ada +");
  await press(wildcard, "Preview");
  await sees(tab, "wrong at position 7");
  await tab.locator("[name=wildcard]").fill("@ada + Friend(@ada)");
  await press(tab, "Preview");
  await sees(tab, "The accounts that it matches");
  await sees(tab.locator("main"), /^ada$/);
  await press(tab, "Confirm");
  await sees(tab, "@ada + Friend(@ada)");

  for (const path of [
    "/groups/The guide",
    "/groups",
    "/account",
    "/people/ada",
    "/following",
    "/sign-in",
  ]) {
    await tab.goto(site.url + path);
    for (const summary of await tab.locator("summary").all()) await summary.click();
    await assertAccessible(tab);
    assert.equal(await tab.evaluate(() => document.documentElement.scrollWidth), 360, path);
  }
  await tab.goto(`${site.url}/groups/The guide`);
  await press(tab.locator("article"), "Approve");
  await press(tab.locator("li"), "Approve");
  await tab.getByRole("button", { name: "Withdraw" }).nth(1).waitFor();
  assert.equal((await site.page("guide")).count, 1);
  assert.equal((await site.do("group show", { group: "The guide" })).memberCount, 2);
});
