import assert from "node:assert/strict";
import { test } from "node:test";
import { docsPage, scan } from "../support/scan.ts";
import { newServedSite } from "../support/server.ts";
import { linksIn, textsIn } from "../support/shown.ts";
import { newVisitor, signedIn } from "../support/visitor.ts";

const EXCERPT = ".mn-teaser > p[dir]";
const search = (site, q) => newVisitor().open(`${site.url}/?${new URLSearchParams({ q })}`);

test("the front page leads from the newest and the best notes to their pages", async (t) => {
  const site = await newServedSite(t, { site: "https://docs.example/" });
  const reader = await newVisitor().open(site.url);
  assert.deepEqual(textsIn(reader, "h2"), ["No notes yet"]);

  await scan(site, { "guide.html": docsPage("The guide") });
  const best = await site.post("guide", "Use **this**:\n\n```\ncode()\n```\n\n`<b>` & more");
  await site.post("guide", "Newer");
  await site.vote(best, "up");
  await reader.open(site.url);
  const bestExcerpt = "Use this: […] <b> & more";
  assert.deepEqual(textsIn(reader, EXCERPT), ["Newer", bestExcerpt, bestExcerpt]);
  assert.equal(textsIn(reader, "h3").at(-1), "The guide");
  assert.equal(linksIn(reader, "h3").at(-1), `https://docs.example/guide.html#note-${best}`);
});

test("only public notes are listed and found, by their text alone, whoever asks", async (t) => {
  const site = await newServedSite(t, { review_anonymous: true });
  await site.do("group add", { name: "staff", pages: ["staff/*"], private: true });
  await site.do("group add", { name: "mine", pages: ["mine"] });
  await site.account("ann");
  await site.do("group role", { group: "mine", handle: "ann", role: "moderator" });
  await site.post("staff/pay", "walrus in private");
  await site.post("open", "walrus held", {}, { account: null, ip: "192.0.2.7" });
  for (const [command, text] of [
    ["note delete", "walrus removed"],
    ["note erase", "walrus erased"],
  ]) {
    const id = await site.post("open", text);
    await site.vote(id, "up");
    await site.do(command, { id, yes: true });
  }
  await site.post("open", "By a name", { name: "walrus" });
  const mine = await site.post("mine", "A Walrus for all");

  const owner = await signedIn(site, "admin");
  assert.deepEqual(textsIn(await owner.open("/"), EXCERPT), ["A Walrus for all", "By a name"]);
  assert.deepEqual(textsIn(await owner.open("/?q=walrus"), EXCERPT), ["A Walrus for all"]);
  assert.deepEqual(textsIn(owner, "mark"), ["Walrus"]);

  const toPanel = (visitor) =>
    linksIn(visitor, ".mn-teaser").filter((url) => url.startsWith("/admin"));
  assert.deepEqual(toPanel(await signedIn(site, "ann")), [`/admin/notes/${mine}`]);
  assert.deepEqual(toPanel(await newVisitor().open(site.url)), []);
});

test("a search keeps a phrase's order, pages through its notes, and takes any query", async (t) => {
  const site = await newServedSite(t);
  const texts = Array.from({ length: 21 }, (_, index) => `Call array_map(${index})`);
  await Promise.all([...texts, "A map of an array_"].map((text) => site.post("guide", text)));

  const reader = await search(site, "array_map()");
  const first = textsIn(reader, EXCERPT);
  await reader.open(linksIn(reader, "main p:has([rel=next])")[0]);
  assert.equal(first.length, 20);
  assert.deepEqual([...first, ...textsIn(reader, EXCERPT)], texts.toReversed());
  assert.doesNotMatch(reader.html, /rel="next"/);

  for (const odd of ['"', "NEAR(x y) OR *", "author:admin", "\0x", "<img>", "x ".repeat(2000)]) {
    const answer = await search(site, odd);
    assert.deepEqual([answer.status, textsIn(answer, `${EXCERPT}, img`)], [200, []], odd);
  }
  for (const query of ["q=a&q=b", "q=map&before=x", "q=map&before=1e99", "q=%ff"])
    assert.equal((await reader.open(`/?${query}`)).status, 200, query);
});
