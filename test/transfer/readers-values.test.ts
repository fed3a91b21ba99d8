import assert from "node:assert/strict";
import { test } from "node:test";
import { pageKey } from "../../src/bundle/page-key.ts";
import { parseDate } from "../../src/transfer/import/readers/dates.ts";
import { pageUrlOf } from "../../src/transfer/import/readers/page-url.ts";

test("a time is the same however it is spelled", () => {
  for (const text of [
    "2024-03-14T21:30:00Z",
    "2024-03-14 23:30:00.0000000+02:00",
    "2024-03-14 16:00:00 -0530",
    "2024-03-14 22:30:00+01",
    "2024-03-14 22:30:00 +0100 CET",
    "2024/03/14 21:30",
    "14.03.24, 21:30 Uhr",
    "14/03/2024 9:30 PM",
    "March 14th, 2024 at 9:30 p.m.",
    "14-Mar-2024 21:30",
    "14. März 2024 21:30",
    "2024年3月14日 21:30",
    "Thu, 14 Mar 2024 17:30:00 EDT",
    "Thu Mar 14 21:30:00 UTC 2024",
    "Thu Mar 14 21:30:00 +0000 2024",
    "Thu Mar 14 2024 22:30:00 GMT+0100 (Central European Standard Time)",
    "20240314T213000Z",
    "1710451800",
    "1710451800000",
    "45365.8958333333",
  ]) {
    assert.equal(parseDate(text), Date.UTC(2024, 2, 14, 21, 30), text);
  }
});

test("what is no time is not made into one", () => {
  for (const text of [
    "",
    "soon",
    "2024",
    "2024-02-30",
    "0000-00-00 00:00:00",
    "2024-01-01 25:61",
  ]) {
    assert.equal(parseDate(text), undefined, text);
  }
  assert.equal(parseDate("2024-01-01 10:00 XYZT"), undefined);
});

test("a query counts for the page only where it names it", () => {
  for (const [url, key] of Object.entries({
    "https://a.example/?p=123&replytocom=4#comment-4": "p/123",
    "https://a.example?page_id=4": "page_id/4",
    "?p=5": "p/5",
    "index.php?title=Main_Page&oldid=7": "Main_Page",
    "/w/index.php?title=C%23": "w/C#",
    "/viewtopic.php?f=2&t=5&sid=abc": "viewtopic/t/5",
    "/?q=node/12": "node/12",
    "/#/guide/install?id=top": "guide/install",
    "/?utm_source=feed&fbclid=x&page=2": "index",
    "/guide/?id=3&title=x#top": "guide",
    "//a.example/guide": "guide",
    "www.a.example/guide/": "guide",
    "faq.html": "faq.html",
    "why?": "why?",
  })) {
    assert.equal(pageKey(pageUrlOf(url)), key, url);
  }
});
