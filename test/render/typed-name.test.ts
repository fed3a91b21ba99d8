import assert from "node:assert/strict";
import { test } from "node:test";
import { DomUtils, parseDocument } from "htmlparser2";
import { pagePaths } from "../../src/bundle/paths.ts";
import { phpNetFile } from "../../src/publish/phpnet.ts";
import { shownName } from "../../src/render/typed-name.ts";
import { published } from "../support/bundle.ts";
import { newSite, reader } from "../support/master.ts";
import { appWithRoutes } from "../support/routes.ts";

const CYRILLIC_A = "\u0430";

for (const [what, typed, shown] of [
  ["an @", "@admin", "admin"],
  ["a wide @", "\uff20admin", "admin"],
  ["an @ after another name", "Ada @admin", "Ada admin"],
  ["an @ after a letter that looks like a mark", "\u02c8@admin", "\u02c8admin"],
  ["an email address without its domain", "zoë@…", "zoë@…"],
  ["a tick", "Ada \u2713", "Ada"],
  ["a reversal of direction", "\u202enimda@", "nimda@"],
  ["padding", `Ada${"\u3164".repeat(40)}`, "Ada"],
  ["nothing but an @", "@", null],
  ["ordinary letters of any script", "Zoë 李", "Zoë 李"],
]) {
  test(`a typed name with ${what} shows as ${shown}`, () => assert.equal(shownName(typed), shown));
}

const wordsOf = (html) => DomUtils.textContent(parseDocument(html)).replace(/\s+/g, " ");

test("a name without an account is called a guest's wherever it shows", async (t) => {
  const site = await newSite(t);
  await site.post("a", "Trust me", { name: `@${CYRILLIC_A}dmin` }, reader());
  await site.post("b", "Another page");
  await site.do("link add", { from: "1", kind: "pinned-in", to: "site" });
  await site.publish();
  const { app } = await appWithRoutes(t, site);
  const places = {
    "its page": published(site.bundle, pagePaths("a").fragment),
    "a page where it is pinned": published(site.bundle, pagePaths("b").fragment),
  };
  for (const url of ["/feed.atom", "/notes?page=a", "/groups/site"])
    places[url] = (await app.inject({ url })).body;
  for (const [place, html] of Object.entries(places)) {
    assert.ok(wordsOf(html).includes(`${CYRILLIC_A}dmin (guest)`), place);
    assert.ok(!html.includes(`@${CYRILLIC_A}`), place);
  }
});

test("a name that an account types stands after its own handle", async (t) => {
  const site = await newSite(t);
  await site.post("a", "Trust me", { name: "@admin" }, await site.account("eve"));
  await site.publish();
  assert.match(wordsOf(published(site.bundle, pagePaths("a").fragment)), / @eve admin /);
  const { app } = await appWithRoutes(t, site);
  assert.match((await app.inject("/feed.atom")).body, /<name>@eve “admin”<\/name>/);
});

test("in php.net's files, only an account's name starts with an @", async (t) => {
  const site = await newSite(t, { phpnet: true });
  await site.post("a", "By the admin");
  await site.post("a", "By a guest", { name: "@admin" }, reader());
  await site.post("a", "By Eve", { name: "@admin" }, await site.account("eve"));
  const [, file] = phpNetFile(site.master.config(), await site.page("a"));
  const names = file
    .trim()
    .split("\n")
    .map((line) => line.split("|")[4]);
  assert.deepEqual(names, ["@eve (admin)", "admin", "@admin"]);
});
