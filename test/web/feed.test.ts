import assert from "node:assert/strict";
import { test } from "node:test";
import { parseFeed } from "htmlparser2";
import { newServedSite } from "../support/server.ts";

test("the feeds have the newest visible notes", async (t) => {
  const site = await newServedSite(t, { origins: ["https://docs.example"] });
  await site.post("a&b", "**one** ]]> \u0001", { name: "<me>" });
  await site.change("delete", await site.post("a&b", "removed"));
  await site.post("index", "two");
  const get = (query = "", headers = {}) => fetch(`${site.url}/feed.atom${query}`, { headers });

  await t.test("the site's feed has those of every page", async () => {
    const whole = parseFeed(await (await get()).text());
    assert.deepEqual(
      whole.items.map(({ link }) => link),
      ["https://docs.example/#note-3", "https://docs.example/a%26b#note-1"],
    );
  });

  const response = await get("?page=a%26b");

  await t.test("a page's feed has its own, safely escaped", async () => {
    const xml = await response.text();
    assert.match(xml, /<name>@admin “&lt;me&gt;”<\/name>/);
    assert.deepEqual(
      parseFeed(xml).items.map(({ description }) => description),
      ['<p dir="auto"><strong>one</strong> ]]&gt; </p>'],
    );
  });

  await t.test("an unchanged feed answers 304", async () => {
    const unchanged = await get("?page=a%26b", { "if-none-match": response.headers.get("etag") });
    assert.equal(unchanged.status, 304);
  });
});
