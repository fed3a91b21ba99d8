import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { pathIn } from "../../src/bundle/languages.ts";
import { LARGE_PAGE_NOTES } from "../../src/bundle/page-start.ts";
import { pagePaths, startPath } from "../../src/bundle/paths.ts";
import { decide } from "../../src/moderation/decisions.ts";
import { postNote } from "../../src/notes/post.ts";
import { startFile } from "../../src/publish/page-start.ts";
import { manifestOf, published, publishedPaths } from "../support/bundle.ts";
import { newSite, writeFiles } from "../support/master.ts";

const MOST_BYTES = 66_000;
const COUNT = LARGE_PAGE_NOTES + 1;
const WHOLE = pagePaths("guide").fragment;
const GERMAN = pathIn("de", "en", WHOLE);

const idsIn = (html) => [...html.matchAll(/<article id="note-(\d+)"/g)].map(([, id]) => Number(id));
const stampOf = (html) => html.match(/data-stamp="(\w+)"/)[1];
const restOf = (html) =>
  JSON.parse(
    html
      .match(/data-rest='(.*?)'/)[1]
      .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code))),
  );
const startsOf = (site) => publishedPaths(site.bundle).filter((path) => path.includes(".start."));

async function siteWith(t, draftOf, settings = {}) {
  const site = await newSite(t, settings);
  await site.run((context) => {
    for (let id = 1; id <= COUNT; id += 1)
      postNote(context, { page: "guide", text: `Note ${id}`, ...draftOf(id) });
  });
  await site.publish();
  return site;
}

test("a large page", async (t) => {
  const quote = { exact: `<b> it's "quoted" & $& more` };
  const site = await siteWith(t, (id) => id === 100 && { quote }, {
    languages: [{ language: "de" }],
  });

  await t.test("has a start in each language, with the first threads of its section", () => {
    for (const path of [WHOLE, GERMAN]) {
      const [whole, start] = [path, startPath(path)].map((each) => published(site.bundle, each));
      const ids = idsIn(start);
      assert.equal(idsIn(whole).length, COUNT);
      assert.ok(ids.length >= 10 && Buffer.byteLength(start) < MOST_BYTES);
      assert.deepEqual(ids, idsIn(whole).slice(0, ids.length));
      assert.equal(stampOf(start), stampOf(whole));
      assert.equal(start.split("<div").length, start.split("</div>").length);
      assert.ok(start.endsWith(whole.slice(whole.lastIndexOf("</article>"))));
      const { count, later, quotes } = restOf(start);
      assert.deepEqual([count, later], [COUNT - ids.length, COUNT - ids.length]);
      assert.deepEqual(quotes, [{ ...quote, id: 100 }]);
    }
  });

  await t.test("has the same files after a vote as after a full publish", async () => {
    await site.vote(COUNT, "up");
    await site.publish();
    assert.match(published(site.bundle, startPath(WHOLE)), /data-up="1"/);
    const { tree } = manifestOf(site.bundle);
    await site.publish({ full: true });
    assert.equal(manifestOf(site.bundle).tree, tree);
  });

  await t.test("has no start if its threads are laid out in another way", async () => {
    const [page, whole] = [await site.page("guide"), published(site.bundle, WHOLE)];
    for (const [from, to] of [
      ['<div class="mn-thread">', '<div class="mn-thread card">'],
      ['<div class="mn-thread">', '<li><div class="mn-thread">'],
      ["</article>", "</article><hr>"],
      ["</article>", "<article></article></article>"],
    ]) {
      const file = startFile(page, [WHOLE, whole.replaceAll(from, to)]);
      assert.deepEqual(file, [startPath(WHOLE), null], to);
    }
  });

  await t.test("keeps its start under a site's own template for a note", async () => {
    const note = readFileSync("templates/bundle/note.hbs", "utf8");
    writeFiles(site.dir, { "templates/bundle/note.hbs": note.replace("</article>", "<hr>$&") });
    await site.publish();
    assert.match(published(site.bundle, startPath(WHOLE)), /<hr><\/article>/);
  });

  await t.test("loses its starts when it shrinks, and when it is emptied", async () => {
    await site.change("delete", 1);
    await site.publish();
    assert.deepEqual(startsOf(site), []);
    await site.post("guide");
    await site.publish();
    assert.equal(startsOf(site).length, 2);
    await site.run((context) => {
      for (let id = 2; id <= COUNT + 1; id += 1) decide(context, "delete", id);
    });
    await site.publish();
    assert.deepEqual(startsOf(site), []);
  });
});

test("a start holds three replies of a thread, and counts the others", async (t) => {
  const site = await siteWith(t, (id) => id > 1 && { replyTo: 1 });
  const start = published(site.bundle, startPath(WHOLE));
  assert.deepEqual(idsIn(start), [1, 2, 3, 4]);
  assert.deepEqual(restOf(start).replies, { 1: COUNT - 4 });
});

test("a start stays small with huge notes and many long quotes", async (t) => {
  const site = await siteWith(t, (id) => ({
    quote: { exact: `${id} ${"語".repeat(300)}` },
    ...(id === COUNT && { text: "語".repeat(40_000) }),
  }));
  await site.vote(COUNT, "up");
  await site.publish();
  const start = published(site.bundle, startPath(WHOLE));
  assert.ok(Buffer.byteLength(start) < MOST_BYTES);
  assert.deepEqual(idsIn(start), []);
  assert.equal(restOf(start).later, COUNT);
});
