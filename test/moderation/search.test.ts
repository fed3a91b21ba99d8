import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { DAY } from "../../src/system/time.ts";
import { newSite, reader, refuses } from "../support/master.ts";

const TEXTS = [
  'Read $_GET["a"] first',
  "GET a file",
  "Use std::map here",
  "std map",
  "请先安装依赖",
  "Ein Café, NOT (this) OR *that*",
];

async function searchableSite(t) {
  const site = await newSite(t);
  for (const text of TEXTS) await site.post("a", text);
  const found = async (text) => (await site.do("search", { text })).notes.map(({ id }) => id);
  return { site, found };
}

test("punctuation, accents and Chinese are searched for", async (t) => {
  const { found } = await searchableSite(t);
  const expected = {
    '$_GET["a"]': [1],
    "std::map": [3],
    "map std": [4, 3],
    '"std map"': [4],
    "::": [3],
    get: [2, 1],
    安装: [5],
    cafe: [6],
    "NOT ( *": [6],
    '"': [1],
    "text:x": [],
  };
  for (const [text, ids] of Object.entries(expected))
    assert.deepEqual(await found(text), ids, text);
});

test("an edited note is found by its new text only", async (t) => {
  const { site, found } = await searchableSite(t);
  await site.do("note edit", { id: 4, text: "vector" });
  assert.deepEqual(await found("map"), [3]);
  assert.deepEqual(await found("vector"), [4]);
});

test("any text can be searched for", async (t) => {
  const { found } = await searchableSite(t);
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: "binary" }), async (text) =>
      Array.isArray(await found(text)),
    ),
  );
});

test("a range finds the IP addresses in it, however their text starts", async (t) => {
  const site = await newSite(t);
  const ips = [
    ...["10.1.2.3", "10.1.2.30", "10.1.20.3", "10.11.2.3", "101.1.2.3"],
    ...["2001::1", "2001:0:0:1::1", "2001:db8::1", "2001:db8:0:ff::1", "2001:db80::1"],
  ];
  for (const ip of ips) await site.post("a", ip, {}, reader(ip));

  const cases = {
    "10.1.2.3/32": [1],
    "10.1.2.77/24": [2, 1],
    "10.1.16.0/20": [3],
    "10.1.0.0/16": [3, 2, 1],
    "0.0.0.0/0": [5, 4, 3, 2, 1],
    "2001::/48": [7, 6],
    "2001:0:0:1::/64": [7],
    "2001:db8::/32": [9, 8],
    "2001:db8:0:f0::/60": [9],
    "2001:db8::1/128": [8],
    "::/0": [10, 9, 8, 7, 6],
  };
  for (const [range, ids] of Object.entries(cases)) {
    const { notes } = await site.do("search", { address: range });
    assert.deepEqual(
      notes.map(({ id }) => id),
      ids,
      range,
    );
  }
});

test("filters and orders narrow the list", async (t) => {
  const site = await newSite(t);
  const ada = await site.account("ada");
  await site.post("guide/a", "One", { name: "Grace Hopper" }, reader("192.0.2.1"));
  site.clock.now += DAY;
  await site.post("guide/b", "Two", {}, { ...ada, ip: "2001:db8::7" });
  await site.post("c", "Three", {}, reader("192.0.2.200"));
  await site.vote(1, "up");
  await site.vote(2, "down");
  await site.change("delete", 3);

  const cases = [
    [{ page: "guide/*" }, [2, 1]],
    [{ page: "/c.html" }, [3]],
    [{ author: "hopper" }, [1]],
    [{ author: "@ada" }, [2]],
    [{ address: "2001:db8::99" }, [2]],
    [{ address: "192.0.2.0/24" }, [3, 1]],
    [{ status: "removed" }, [3]],
    [{ until: "2030-05-10" }, [1]],
    [{ from: "2030-05-11" }, [3, 2]],
    [{ order: "best" }, [1, 3, 2]],
    [{ order: "worst", skip: 1 }, [3, 1]],
  ];
  for (const [filter, ids] of cases) {
    const { notes } = await site.do("search", filter);
    assert.deepEqual(
      notes.map(({ id }) => id),
      ids,
      JSON.stringify(filter),
    );
  }
});

test("a filter that is no date or no IP address is refused", async (t) => {
  const site = await newSite(t);
  await refuses(site.do("search", { from: "2030-02-30" }), "invalid_request", /no date/);
  await refuses(site.do("search", { address: "somewhere" }), "invalid_request", /neither/);
});
