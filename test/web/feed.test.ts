import assert from "node:assert/strict";
import { test } from "node:test";
import { parseFeed } from "htmlparser2";
import { newServedSite } from "../support/server.ts";

test("the feeds have the newest visible notes of the site, or of a page", async (t) => {
  const site = await newServedSite(t, { origins: ["https://docs.example"] });
  await site.post("a&b", "**one** ]]> \u0001", { name: "<me>" });
  await site.change("delete", await site.post("a&b", "removed"));
  await site.post("index", "two");
  const get = (query = "", headers = {}) => fetch(`${site.url}/feed.atom${query}`, { headers });

  const whole = parseFeed(await (await get()).text());
  assert.deepEqual(
    whole.items.map(({ link }) => link),
    ["https://docs.example/#note-3", "https://docs.example/a%26b#note-1"],
  );
  const response = await get("?page=a%26b");
  const xml = await response.text();
  assert.match(xml, /<name>&lt;me&gt; \(@admin\)<\/name>/);
  assert.deepEqual(
    parseFeed(xml).items.map(({ description }) => description),
    ['<p dir="auto"><strong>one</strong> ]]&gt; </p>'],
  );
  const unchanged = await get("?page=a%26b", { "if-none-match": response.headers.get("etag") });
  assert.equal(unchanged.status, 304);
});
