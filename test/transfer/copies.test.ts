import assert from "node:assert/strict";
import { test } from "node:test";
import { verifyLedger } from "../../src/ledger/verify.ts";
import { countNotes } from "../../src/notes/note.ts";
import { ADMIN, newSite, writeFiles } from "../support/master.ts";
import { sample, samplePath } from "./reading.ts";

const JOINED = { rewrite: ["^/blog/=/"] };
const outcome = ({ imported, skipped }) => ({ imported, skipped });
const table = (...rows) => ["id,parent,page,author,date,text,status,up", ...rows, ""].join("\n");
const threads = async (site, page) => {
  const { notes } = await site.page(page);
  const textOf = (id) => notes.find((note) => note.id === id).text;
  return notes.map(({ text, replyTo }) => (replyTo ? `${textOf(replyTo)} < ${text}` : text)).sort();
};

async function siteWith(t, files) {
  const site = await newSite(t);
  writeFiles(site.folder, files);
  return site;
}

const QUESTION = "1,,/a,Ann,2020-01-01 10:00,Why?,,3";
const ITS_COPY = "2,,/blog/a,Ann,2020-01-01 10:00,Why?,,2";
const MOVED = table(
  QUESTION,
  ITS_COPY,
  "3,1,/a,Bob,2020-01-02,Old,,",
  "4,2,/blog/a,Cy,2020-01-03,New,,",
);
const JOINED_THREAD = ["Why?", "Why? < New", "Why? < Old"];

test("the sample's copy is folded once its pages are one", async (t) => {
  const site = await newSite(t);
  const report = await site.import(samplePath("more/moved.xml"), JOINED);
  assert.deepEqual(outcome(report), { imported: 1, skipped: { copy: 1 } });
  assert.deepEqual(report.pages, { guide: 1 });
});

test("a relative link does not tell two copies apart", async (t) => {
  const link = (xml) => xml.replaceAll("Which port?", '<![CDATA[<a href="../faq/">FAQ</a>]]>');
  const site = await siteWith(t, { in: link(sample("more/moved.xml")) });
  assert.deepEqual((await site.import("in", JOINED)).skipped, { copy: 1 });
});

test("copies become one note", async (t) => {
  const site = await siteWith(t, {
    in: MOVED,
    late: table("5,2,/blog/a,Di,2020-02-01,Late,,"),
    renumbered: table("77,,/a,Ann,2020-01-01 10:00,Why?,,"),
  });
  await site.import("in", JOINED);

  await t.test("it has the replies of both, and their votes once", async () => {
    assert.deepEqual(await threads(site, "a"), JOINED_THREAD);
    assert.equal(site.note(1).up, 3);
  });

  await t.test("the same file adds nothing, with the rule or without", async () => {
    assert.equal((await site.import("in", JOINED)).action, null);
    assert.equal((await site.import("in")).action, null);
  });

  await t.test("nor does the comment under a new id", async () => {
    assert.deepEqual(outcome(await site.import("renumbered")), {
      imported: 0,
      skipped: { copy: 1 },
    });
  });

  await t.test("a later reply to the copy finds it", async () => {
    await site.import("late", JOINED);
    assert.ok((await threads(site, "a")).includes("Why? < Late"));
    assert.deepEqual((await verifyLedger(site.master.ledger)).problems, []);
  });
});

test("the stricter status wins, and only sure copies are folded", async (t) => {
  const site = await siteWith(t, {
    in: table(
      ...["1,,held,Ann,2020-01-01,Hm,visible,", "2,,held,Ann,2020-01-01,Hm,pending,"],
      ...["3,,gone,Ann,2020-01-01,Buy,visible,", "3,,gone,Ann,2020-01-01,Buy,spam,"],
      ...["4,,a,,,Thanks,,", "5,,a,,,Thanks,,"],
      ...["6,,b,Bob,2020-01-01,One,,", "7,6,b,Ann,2020-01-02,Yes,,"],
      ...["8,,b,Bob,2020-01-01,Two,,", "9,8,b,Ann,2020-01-02,Yes,,"],
      ...[
        "10,,c,Ann,2020-01-02,Lost,,",
        "11,,c,Bob,2020-01-01,Top,,",
        "12,11,c,Ann,2020-01-02,Lost,,",
      ],
    ),
  });
  assert.deepEqual((await site.import("in")).skipped, { duplicate: 1, copy: 2 });
  assert.deepEqual(countNotes(site.db), { visible: 8, pending: 1, removed: 1 });
  assert.deepEqual(await threads(site, "b"), ["One", "One < Yes", "Two", "Two < Yes"]);
  assert.deepEqual(await threads(site, "c"), ["Top", "Top < Lost"]);
});

test("an import without the rule can be undone and made again with it, and back", async (t) => {
  const site = await siteWith(t, { in: MOVED });
  const apart = await site.import("in");
  assert.equal((await site.import("in", JOINED)).imported, 0);

  await site.do("undo", { action: apart.action, yes: true });
  const joined = await site.import("in", JOINED);
  assert.deepEqual(await threads(site, "a"), JOINED_THREAD);

  await site.do("undo", { action: joined.action, yes: true });
  await site.import("in");
  assert.deepEqual(await threads(site, "blog/a"), ["Why?", "Why? < New"]);
  assert.equal(countNotes(site.db).visible, 4);
});

test("the sample's erased note does not come back", async (t) => {
  const source = sample("more/erase.csv");
  const [header, erased] = source.split("\n");
  const moved = erased.replace("guide", "blog/guide");
  const site = await siteWith(t, {
    source,
    "alone at a new address": `${header}\n${moved}\n`,
    "as a copy on its page": `${source}${erased.replace("71", "70")}\n`,
    "as a copy at a new address": `${source}${moved.replace("71", "70")}\n`,
    neighbour: `${header}\n73,guide,Reader 3,2024-03-14,Of the same day.\n`,
  });
  assert.equal((await site.import("source")).imported, 2);
  await site.do("note erase", { id: 1, yes: true });
  for (const name of [
    "source",
    "alone at a new address",
    "as a copy on its page",
    "as a copy at a new address",
  ])
    assert.equal((await site.import(name)).imported, 0, name);
  assert.equal((await site.import("neighbour")).imported, 1);
});

test("an erased note does not come back as its folded copy, or under a new id", async (t) => {
  const site = await siteWith(t, {
    both: table(QUESTION, ITS_COPY),
    copy: table(ITS_COPY),
    renumbered: table(ITS_COPY.replace("2,,/blog", "9,,/docs")),
  });
  await site.import("both", JOINED);
  await site.do("note erase", { id: 1, yes: true });
  for (const name of ["both", "copy", "renumbered"])
    assert.equal((await site.import(name)).imported, 0, name);
});

test("a dry run suggests rules", async (t) => {
  const site = await newSite(t);
  const dryRun = (path, more) =>
    site.master.withCopy((copy) =>
      site.import(path, {
        run: (command, options) => copy.run(ADMIN, command, options),
        ...more,
      }),
    );

  await t.test("for the sample, and none once that is given", async () => {
    const path = samplePath("more/moved.xml");
    const example = { from: "blog/guide", to: "guide" };
    assert.deepEqual((await dryRun(path)).suggestedRewrites, [
      { rule: "^/blog/=/", example, moved: 1, joined: 1, withoutCopies: 0, copies: 1 },
    ]);
    assert.deepEqual((await dryRun(path, JOINED)).suggestedRewrites, []);
  });

  // After each page come its comments, each as the hour at which it was posted.
  for (const [what, pages, rules] of [
    [
      "date folders",
      "/2014/03/a/ 1; /2015/11/b.html 2; /a/ 1; /b/ 3",
      [String.raw`^/\d{4}/\d{2}/=/`],
    ],
    [
      "a date that lost its day",
      "/2014/03/07/a 1; /2014/03/a 1",
      [String.raw`^/(\d{4})/(\d{2})/\d{2}/=/$1/$2/`],
    ],
    [
      "two moves",
      "/blog/a 1 2; /a 1 2; /b.aspx?x=1 3; /b 4",
      ["^/blog/=/", String.raw`\.aspx(/index)?(\.html?|\.php)?/?([?#].*)?$=`],
    ],
    ["a folder with a page of its own", "/blog/a 1; /a 1; /blog 2; /blog/ 3", ["^/blog(/|$)=/"]],
    ["bare keys", "blog/a 1; a 1", ["^/?blog/=/"]],
    ["the newer of two folders", "/old/a 1; /current/a 1 2", ["^/old/=/current/"]],
    ["a renamed page", "/it's/ 1 2; /c++/ 1 2 3", ["^/it's/?$=/c++"]],
    ["a dropped folder without copies", "/blog/a 1; /a 2", ["^/blog/=/"]],
    ["versions", "/v1/a 1; /v2/a 2; /v1/b 3; /v2/b 4; /v1/c 5; /v2/c 6", []],
    [
      "versions of which one page has copies",
      "/v1/a 1; /v2/a 1 2; /v1/b 3; /v2/b 4",
      ["^/v1/a$=/v2/a"],
    ],
    ["a usual name in two folders", "/guide/setup 1; /api/setup 2", []],
    ["pages that were used side by side", "/api/a 1 3; /a 2 4", []],
    ["one name in two years", "/2014/a 1; /a 1; /2015/news 2; /2016/news 3", ["^/2014/a$=/a"]],
  ]) {
    await t.test(`for ${what}`, async () => {
      const rows = pages.split("; ").flatMap((each) => {
        const [page, ...hours] = each.split(" ");
        return hours.map((hour) => `,,${page},Ann,2020-01-01 0${hour}:00,At ${hour},,`);
      });
      writeFiles(site.folder, { in: table(...rows) });
      const { suggestedRewrites } = await dryRun("in");
      assert.deepEqual(
        suggestedRewrites.map(({ rule }) => rule),
        rules,
      );
    });
  }
});
