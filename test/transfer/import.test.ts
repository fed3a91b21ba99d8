import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { verifyLedger } from "../../src/ledger/verify.ts";
import { countNotes } from "../../src/notes/note.ts";
import { everyObject } from "../support/bundle.ts";
import { newMails } from "../support/mail.ts";
import { textOf } from "../support/markup.ts";
import { newSite, refuses, writeFiles } from "../support/master.ts";

const sample = (name) => join(import.meta.dirname, "samples", name);
const summary = ({ read, imported, skipped }) => ({ read, imported, skipped });
const shown = async (site, page) => (await site.page(page)).notes;
const csv = (...rows) => ["id,parent,page,date,text", ...rows, ""].join("\n");

test("a Disqus export is imported", async (t) => {
  const site = await newSite(t);

  await t.test("every post is taken, with its status", async () => {
    assert.deepEqual(summary(await site.import(sample("disqus.xml"))), {
      read: 5,
      imported: 5,
      skipped: {},
    });
    assert.deepEqual(countNotes(site.db), { visible: 3, pending: 0, removed: 2 });
  });

  const notes = [...(await shown(site, "guide/install")), ...(await shown(site, "安装"))];

  await t.test("a removed post stays as a placeholder for its reply", () => {
    const placeholder = notes.find(({ removed }) => removed);
    assert.deepEqual(
      {
        notes: notes.length,
        repliesToRemoved: notes.filter(({ replyTo }) => replyTo === placeholder.id).length,
      },
      { notes: 4, repliesToRemoved: 1 },
    );
  });

  await t.test("code reads as it was typed", () => {
    const words = notes.map(({ html }) => textOf(html ?? "")).join();
    for (const kept of ["#include <map>", "b * c", "__main__"])
      assert.ok(words.includes(kept), kept);
  });
});

test("a WordPress export is imported", async (t) => {
  const site = await newSite(t);

  await t.test("every comment but the pingback is taken, with its status", async () => {
    assert.deepEqual(summary(await site.import(sample("wordpress.xml"))), {
      read: 6,
      imported: 5,
      skipped: { pingback: 1 },
    });
    assert.deepEqual(countNotes(site.db), { visible: 2, pending: 2, removed: 1 });
  });

  await t.test("a comment keeps its parent, its time and its paragraphs", async () => {
    const [first, reply] = await shown(site, "caching");
    const reader = [first, reply].find(({ author }) => author === "O'Reader & Co");
    assert.deepEqual(
      {
        replyTo: reply.replyTo,
        time: reader.postedAt.slice(11, 16),
        paragraphs: reader.html.match(/<p/g).length,
      },
      { replyTo: first.id, time: "12:00", paragraphs: 2 },
    );
  });

  await t.test("no email address or IP address is published", async () => {
    await site.publish();
    const personal = site.db.column(
      "SELECT value FROM contents WHERE field IN ('email', 'address')",
    );
    for (const value of personal) assert.ok(!everyObject(site.bundle).includes(value));
  });

  await t.test("nobody is mailed", async () => {
    assert.deepEqual(await newMails(site), []);
  });
});

test("an Isso database gives its notes with their votes, and is left as it was", async (t) => {
  const site = await newSite(t);
  const before = readFileSync(sample("isso.db"));
  await site.import(sample("isso.db"));
  const notes = (await shown(site, "guide/install")).filter(({ removed }) => !removed);
  assert.equal(notes.length, 2);
  assert.equal(notes[0].author, null);
  assert.equal(notes[0].up, 5);
  assert.equal(notes[0].down, 1);
  assert.deepEqual(readFileSync(sample("isso.db")), before);
});

test("a Staticman folder gives its pages and replies", async (t) => {
  const site = await newSite(t);
  const { pages } = await site.import(sample("staticman"));
  assert.deepEqual(Object.keys(pages), ["guide/caching", "routing", "themes"]);
  assert.equal(countNotes(site.db).visible, 7);
  assert.equal(site.db.value("SELECT count(reply_to) FROM notes"), 3);
});

test("a CSV file gives its notes with their votes", async (t) => {
  const site = await newSite(t);
  const table = await site.import(sample("notes.csv"));
  assert.equal(table.imported, 3);
  assert.equal(Object.keys(table.pages).length, 2);
  assert.ok(site.db.value("SELECT sum(up) FROM notes") > 0);
});

test("further files are imported into the same site", async (t) => {
  const site = await newSite(t);
  const rows = (host, texts) =>
    texts.map((text, index) => `${index + 1},,https://${host}/a,2020-01-0${index + 1},${text}`);
  writeFiles(site.folder, {
    first: csv(...rows("old.example", ["Kept", "Removed", "Erased", "Typo"])),
    later: csv(...rows("new.example", ["Kept", "Removed", "Erased", "Mended", "New"])),
    part: csv("6,1,/a,2020-02-01,A late reply"),
    other: csv(...rows("other.example", ["Other one", "Other two"])),
  });
  await site.import("first");
  await site.change("delete", 2);
  await site.do("note erase", { id: 3, yes: true });

  await t.test("a later export adds only what is new", async () => {
    assert.deepEqual(summary(await site.import("later")), {
      read: 5,
      imported: 1,
      skipped: { already_imported: 4 },
    });
  });

  await t.test("a reply finds a parent that was imported earlier", async () => {
    await site.import("part");
    assert.equal(site.note(6).replyTo, 1);
  });

  await t.test("another site's ids do not collide", async () => {
    assert.equal((await site.import("other")).imported, 2);
  });

  await t.test("nothing removed, erased or edited at the source has changed the page", async () => {
    assert.deepEqual((await shown(site, "a")).map(({ text }) => text).sort(), [
      "A late reply",
      "Kept",
      "New",
      "Other one",
      "Other two",
      "Typo",
    ]);
  });
});

test("replies come before their parents, in circles, and at any depth", async (t) => {
  const site = await newSite(t);
  const deep = Array.from({ length: 500 }, (_, n) => `d${n},d${n + 1},deep,2020-01-01,${n}`);
  writeFiles(site.folder, {
    in: csv(
      ...deep,
      "x,y,a,2020-01-01,X",
      "y,x,a,2020-01-02,Y",
      "z,z,a,2020-01-03,Z",
      "z,z,a,2020-01-03,Z",
      ",,b,,Same",
      ",,b,,Same",
    ),
  });
  assert.deepEqual(summary(await site.import("in")), {
    read: 506,
    imported: 505,
    skipped: { duplicate: 1 },
  });
  assert.equal(site.db.value("SELECT max(depth) FROM notes"), 499);
  assert.deepEqual(
    (await shown(site, "a")).map(({ text, replyTo }) => ({ text, isReply: replyTo !== null })),
    [
      { text: "Z", isReply: false },
      { text: "X", isReply: false },
      { text: "Y", isReply: true },
    ],
  );
  assert.equal((await site.import("in")).imported, 0);
});

test("an import can be taken back", async (t) => {
  const site = await newSite(t);
  await site.post("blog/a", "Ours");
  writeFiles(site.folder, {
    in: csv(
      "1,,https://x.example/blog/a/,2020-01-01,One",
      "2,1,https://x.example/blog/a/,2020-01-02,Two",
    ),
  });
  const { action } = await site.import("in");

  await t.test("it is undone as one action", async () => {
    await site.do("undo", { action, yes: true });
    assert.equal((await site.page("blog/a")).count, 1);
  });

  await t.test("it can be made again with other rewrites", async () => {
    const { imported, pages } = await site.import("in", {
      rewrite: ["^/blog/=/posts/", "^/posts/(\\w)=/$1$1"],
    });
    assert.equal(imported, 2);
    assert.deepEqual(pages, { aa: 2 });
    assert.equal((await site.page("aa")).count, 2);
    assert.equal(countNotes(site.db).removed, 0);
  });

  await t.test("a rewrite that is no regular expression is refused", async () => {
    await refuses(site.import("in", { rewrite: ["(=x"] }), "usage");
  });

  await t.test("the ledger still verifies", async () => {
    assert.deepEqual((await verifyLedger(site.master.ledger)).problems, []);
  });
});

test("one commonplace with the same id and day does not make two sites one", async (t) => {
  const site = await newSite(t);
  const table = (...rows) => ["id,page,author,text", ...rows, ""].join("\n");
  writeFiles(site.folder, {
    a: table("1,/,Ann,On A", "2,/x,Ann,Thanks!"),
    b: table("1,/,Bob,On B", "2,/y,Carl,Thanks!"),
  });
  assert.equal((await site.import("a")).imported, 2);
  assert.equal((await site.import("b")).imported, 2);
});
