import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { pagePaths } from "../../src/bundle/paths.ts";
import { closedKeysExpression, isClosed, switchPages } from "../../src/notes/closed-pages.ts";
import { published } from "../support/bundle.ts";
import { ADMIN, newSite, reader, refuses } from "../support/master.ts";
import { hostPage, newMirroredSite } from "../support/mirror.ts";

test("a closed page", async (t) => {
  const files = { "v1/full.html": hostPage(), "v1/empty.html": hostPage() };
  const site = await newMirroredSite(t, { human_check: false }, { files });
  const id = await site.post("v1/full", "An old tip");
  await site.sync();
  const closed = await site.do("page close", { pattern: "v1/*" });
  const hasForm = (file) => readFileSync(join(site.root, file), "utf8").includes("<textarea");

  await t.test("keeps its notes and loses its forms, with or without notes", async () => {
    await site.sync({});
    const section = published(site.bundle, pagePaths("v1/full").fragment);
    assert.match(section, /An old tip.*takes no new notes/s);
    assert.doesNotMatch(section, /value="reply"/);
    assert.deepEqual(["v1/full.html", "v1/empty.html", "other.html"].map(hasForm), [
      false,
      false,
      true,
    ]);
  });

  await t.test("refuses notes and replies, except from staff, and still takes votes", async () => {
    await refuses(site.post("v1/empty", "New", {}, reader()), "page_closed");
    await refuses(site.post("v1/full", "New", { replyTo: id }, reader()), "page_closed");
    await site.post("v1/full", "The last word", { replyTo: id });
    assert.deepEqual(await site.vote(id, "up"), { up: 1, down: 0 });
  });

  await t.test("is not offered a note from another page", async () => {
    const ann = await site.account("ann");
    const from = String(await site.post("other", "By the back door", {}, ann));
    await refuses(
      site.do("link add", { from, kind: "on-page", to: "v1/full" }, ann),
      "page_closed",
    );
  });

  await t.test("opens by itself within its closed section, or with an undo", async () => {
    await site.do("page open", { pattern: "v1/empty" });
    await site.sync({});
    assert.deepEqual(Object.keys(files).map(hasForm), [false, true]);
    await site.do("undo", { action: closed.action, yes: true });
    await site.sync({});
    assert.deepEqual(Object.keys(files).map(hasForm), [true, true]);
  });
});

test("a mirror and the master agree on what is closed, after any series of patterns", async (t) => {
  const site = await newSite(t);
  const keys = ["a", "a/b", "a/b/c", "ab", "b", "a?", "[a]", "a.b"];
  const patterns = fc.constantFrom(...keys, "*", "a/*", "a*", "*b", "a/b/*", "[*");
  const agree = (context, steps) => {
    for (const [pattern, closed] of steps) switchPages(context, pattern, closed);
    const expression = closedKeysExpression(context.db);
    assert.deepEqual(
      keys.filter((key) => expression !== "" && new RegExp(expression, "s").test(key)),
      keys.filter((key) => isClosed(context.db, key)),
    );
  };
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(patterns, fc.boolean()), { maxLength: 6 }), (steps) =>
      site.master.run(ADMIN, (context) => agree(context, steps), { preview: true }),
    ),
  );
});
