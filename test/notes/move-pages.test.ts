import assert from "node:assert/strict";
import { test } from "node:test";
import { movePages } from "../../src/notes/move-pages.ts";
import { publishedPage } from "../support/bundle.ts";
import { newSite, refuses } from "../support/master.ts";

async function siteWith(t, ...pages) {
  const site = await newSite(t);
  for (const page of pages) await site.post(page);
  const move = async (from, to, caller) =>
    (await site.run((context) => movePages(context, { from, to }), caller)).moves;
  return { ...site, move };
}

test("the old key keeps showing a moved page, and follows its changes", async (t) => {
  const site = await siteWith(t, "old", "new");
  assert.deepEqual(await site.move("/old.html", "new"), [
    { from: "old", to: "new", notes: 1, merged: true },
  ]);
  await site.publish();
  await site.post("old", "Sent from the old URL", { replyTo: 2 });
  await site.move("new", "newest");
  await site.publish();
  await site.vote(1, "up");
  await site.publish();
  const { notes } = publishedPage(site.bundle, "newest");
  assert.equal(notes.length, 3);
  for (const page of ["old", "new"]) {
    assert.deepEqual(publishedPage(site.bundle, page), {
      format: 1,
      page,
      movedTo: "newest",
      count: 3,
      notes,
    });
  }
});

test("a page can move back", async (t) => {
  const site = await siteWith(t, "a");
  await site.move("a", "b");
  await refuses(site.move("a", "c"), "not_found", /moved to b already/);
  await site.move("b", "a");
  assert.equal((await site.page("a")).movedTo, undefined);
  assert.equal((await site.page("b")).movedTo, "a");
});

test("a pattern moves every page that matches", async (t) => {
  const site = await siteWith(t, "v1/a", "v1/b/c", "v2/a", "v10.x", "operator*", "operator+");
  const moved = async (from, to) =>
    (await site.move(from, to)).map((move) => ({ from: move.from, to: move.to }));
  assert.deepEqual(await moved("v1/*", "v2/*"), [
    { from: "v1/a", to: "v2/a" },
    { from: "v1/b/c", to: "v2/b/c" },
  ]);
  assert.equal((await site.page("v2/a")).count, 2);
  assert.deepEqual(await moved("operator*", "times"), [{ from: "operator*", to: "times" }]);
});

test("a move that cannot be right moves nothing", async (t) => {
  const site = await siteWith(t, "a", "docs/a");
  await refuses(site.move("*", "docs/*"), "conflict", /would itself move/);
  await refuses(site.move("a", "/a/"), "conflict", /same page/);
  await refuses(site.move("x/*", "y/*"), "not_found");
  await refuses(site.move("d*", "*/*"), "invalid_page");
  await refuses(site.move("a", "b", await site.account("m")), "forbidden");
  assert.equal((await site.page("a")).movedTo, undefined);
});
