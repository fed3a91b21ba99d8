import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import { Database } from "../../src/ledger/database.ts";
import { countNotes } from "../../src/notes/note.ts";
import { IMPORT_LIMITS } from "../../src/transfer/import/limits.ts";
import { detectFormat } from "../../src/transfer/import/readers/formats.ts";
import { textOf } from "../support/markup.ts";
import { newSite, refuses, scratch, writeFiles } from "../support/master.ts";
import { fieldsOf, jsonLines, read, samplePath } from "./reading.ts";

const DAY = "2024-03-14T09:30:00Z";
const PAGE_ID = "6f1c1f0e-3b1a-4c55-9d0a-0a4b1c2d3e4f";

const columnsOf = (rows) => [...new Set(rows.flatMap(Object.keys))];
const cellOf = (value) => (typeof value === "object" ? JSON.stringify(value) : String(value));
const cellsOf = (row, names) => names.map((name) => (name in row ? cellOf(row[name]) : null));

function csvOf(rows) {
  const names = columnsOf(rows);
  const quote = (cell) => `"${(cell ?? "").replaceAll('"', '""')}"`;
  const lines = [names, ...rows.map((row) => cellsOf(row, names))];
  return lines.map((cells) => `${cells.map(quote).join(";")}\r\n`).join("");
}

function sqliteOf(t, tables) {
  const path = join(scratch(t), "db");
  const db = new Database(path);
  for (const [table, rows] of Object.entries(tables)) {
    const names = columnsOf(rows);
    db.exec(`CREATE TABLE "${table}" (${names.map((name) => `"${name}"`)})`);
    for (const row of rows)
      db.run(`INSERT INTO "${table}" VALUES (${names.map(() => "?")})`, ...cellsOf(row, names));
  }
  db.close();
  return readFileSync(path);
}

/** As `jq --sort-keys` writes it. */
function sortedJson(value) {
  const sorted = (_, each) =>
    each?.constructor === Object ? Object.fromEntries(Object.entries(each).sort()) : each;
  return JSON.stringify(value, sorted, 2);
}

function formatOf(t, content) {
  const folder = scratch(t);
  writeFiles(folder, { in: content });
  return detectFormat(join(folder, "in"));
}

describe("the samples", () => {
  const question = { author: "Reader 1", day: "2024-03-14", text: "Which port?", isReply: false };
  const answer = { author: "Reader 2", day: "2024-03-15", text: "Port 80.", isReply: true };
  const voted = (note, up = 0, down = 0) => ({ ...note, up, down });
  const SAMPLES = {
    "artalk.artrans": {
      counts: { visible: 2, pending: 1, removed: 0 },
      notes: [voted(question, 5, 1), voted({ ...answer, day: "2024-03-14" })],
    },
    "waline.json": {
      counts: { visible: 2, pending: 0, removed: 0 },
      notes: [voted(question, 4), voted(answer)],
    },
    "valine.jsonl": {
      counts: { visible: 2, pending: 0, removed: 0 },
      notes: [voted(question, 4), voted(answer)],
    },
    "commento.json": {
      counts: { visible: 2, pending: 0, removed: 0 },
      notes: [voted(question, 2), voted({ ...answer, author: "Reader 1" })],
    },
    "cusdis.csv": { counts: { visible: 1, pending: 0, removed: 1 }, notes: [voted(question)] },
  };

  for (const [name, expected] of Object.entries(SAMPLES)) {
    test(`${name} gives its notes`, async (t) => {
      const site = await newSite(t);
      const { format, skipped, unusedFields } = await site.import(samplePath(name));
      const notes = (await site.page("guide")).notes.map((note) => ({
        author: note.author,
        day: note.postedAt.slice(0, 10),
        text: textOf(note.html).trim(),
        isReply: note.replyTo !== null,
        up: note.up,
        down: note.down,
      }));
      assert.deepEqual(
        { format, skipped, unusedFields, counts: countNotes(site.db), notes },
        { format: name.split(".")[0], skipped: {}, unusedFields: {}, ...expected },
      );
    });
  }
});

/** Each comment stands beside what it must give, where that differs from `PLAIN`. */
const PLAIN = {
  page: "guide",
  date: "2024-03-14T09:30",
  author: "Ann",
  email: null,
  text: "x",
  parent: null,
  status: "visible",
  isSpam: false,
  pinned: false,
  up: 0,
  down: 0,
};

const SYSTEMS = {
  artalk: {
    usual: {
      ...{ rid: 0, content: "x", nick: "Ann", page_key: "/guide/", ua: "Firefox", password: "" },
      ...{ created_at: "2024-03-14 17:30:00 +0800 +0800", page_admin_only: "false" },
      ...{ is_collapsed: "false", is_pending: "false", is_pinned: "false", site_name: "Docs" },
    },
    id: "id",
    comments: [
      [
        { is_pinned: "true", vote_up: 3 },
        { pinned: true, up: 3 },
      ],
      [{ rid: 1, created_at: "2024-03-14 17:30:00.5 +0800 CST" }, { parent: "1" }],
      [{ is_pending: true }, { status: "pending" }],
      [{ is_collapsed: "true" }, { status: "pending" }],
      [{ deleted_at: DAY }, { status: "removed" }],
      [
        { nick: "", user_id: 7 },
        { author: "Bo", email: "bo@example.org" },
      ],
      [{ content: 'Yes <img src="/a.png" atk-emoticon="ok">' }, { text: "Yes \\:ok:" }],
      [{ content: '`<img atk-emoticon="ok">`' }, { text: '`<img atk-emoticon="ok">`' }],
    ],
    tables: { users: [{ id: 7, name: "Bo", email: "bo@example.org", badge_name: "" }] },
  },
  waline: {
    usual: {
      ...{ comment: "x", nick: "Ann", url: "/guide/", status: "approved", ua: "Firefox" },
      ...{ insertedAt: DAY, createdAt: "2025-01-01 00:00:00", updatedAt: DAY },
    },
    id: "objectId",
    comments: [
      [
        { sticky: 1, like: 4 },
        { pinned: true, up: 4 },
      ],
      [{ pid: 1, rid: 1, comment: "[@A [b]](#1): x" }, { parent: "1" }],
      [{ pid: 2, rid: 1, comment: '<p><a href="#2">@A</a>: x</p>\n' }, { parent: "2" }],
      [{ pid: 99, rid: 1 }, { parent: "1" }],
      [{ comment: "[@Bo](https://bo.example/): x" }, { text: "[@Bo](https://bo.example/): x" }],
      [{ status: "waiting" }, { status: "pending" }],
      [{ status: "spam" }, { status: "removed", isSpam: true }],
      [
        { nick: "", user_id: 1 },
        { author: "Bo", email: "bo@example.org" },
      ],
      [{ comment: '<img class="wl-emoji" src="/d.png" alt="doge">' }, { text: "\\:doge:" }],
    ],
    tables: {
      Counter: [{ objectId: 1, url: "/guide/", time: 80 }],
      Users: [{ objectId: 1, display_name: "Bo", email: "bo@example.org", password: "SECRET" }],
    },
  },
  valine: {
    usual: {
      ...{ comment: "x", nick: "Ann", url: "/guide/", isNotified: true, QQAvatar: "" },
      ...{ insertedAt: { __type: "Date", iso: DAY }, ACL: { "*": { read: true } } },
    },
    id: "objectId",
    comments: [
      [{ mail: "ann@example.org" }, { email: "ann@example.org" }],
      [{ rid: "1", comment: `<p><a class="at" href='#1'>@A </a> , x</p>` }, { parent: "1" }],
      [{ url: "guide/index.html" }, {}],
      [{ isSpam: true }, { status: "removed", isSpam: true }],
      [{ ACL: { "*": { read: false } } }, { status: "pending" }],
    ],
  },
  twikoo: {
    usual: {
      ...{ comment: "<p>x</p>\n", nick: "Ann", url: "/guide/", master: false, isSpam: false },
      ...{ href: "https://docs.example.org/guide/#a", created: Date.parse(DAY), uid: "SECRET" },
    },
    id: "_id",
    comments: [
      [
        { top: true, like: ["a", "b"], ups: ["c"], downs: ["d"] },
        { pinned: true, up: 3, down: 1 },
      ],
      [{ pid: "1", rid: "1", like: [] }, { parent: "1" }],
      [{ isSpam: true }, { status: "pending" }],
      [{ url: "a1b2" }, {}],
      [
        { comment: '<p><img alt=":ok:" src="/a.png" class="tk-owo-emotion"></p>' },
        { text: "\\:ok:" },
      ],
    ],
  },
  commento: {
    usual: {
      ...{ domain: "docs.example.org", url: "/guide", commenterHex: "u", markdown: "x", html: "" },
      ...{ parentHex: "root", state: "approved", creationDate: DAY, direction: 0, deleted: false },
    },
    id: "commentHex",
    comments: [
      [{ score: -2 }, { down: 2 }],
      [
        { parentHex: "1", commenterHex: "anonymous" },
        { parent: "1", author: null },
      ],
      [{ state: "unapproved" }, { status: "pending" }],
      [{ state: "flagged" }, { status: "pending" }],
      [{ markdown: "[deleted]" }, { status: "removed", text: "" }],
    ],
    tables: { commenters: [{ commenterHex: "u", name: "Ann", email: "undefined" }] },
  },
  comentario: {
    usual: {
      ...{ pageId: PAGE_ID, markdown: "x", html: "<p>x</p>", userCreated: "u", createdTime: DAY },
      ...{ isApproved: true, isPending: false, isDeleted: false, isSticky: false },
      ...{ moderatedTime: DAY, userModerated: "u", deletedTime: "0001-01-01T00:00:00.000Z" },
    },
    id: "id",
    comments: [
      [
        { isSticky: true, score: 2 },
        { pinned: true, up: 2 },
      ],
      [
        { parentId: "1", userCreated: "00000000-0000-0000-0000-000000000000", authorName: "Bo" },
        { parent: "1", author: "Bo" },
      ],
      [{ isApproved: false, isPending: true, pendingReason: "A link" }, { status: "pending" }],
      [{ isApproved: false }, { status: "removed" }],
      [
        { isDeleted: true, markdown: "", html: "" },
        { status: "removed", text: "" },
      ],
    ],
    tables: {
      commenters: [{ id: "u", name: "Ann", isModerator: false }],
      pages: [{ id: PAGE_ID, domainId: "d", path: "/guide/", isReadonly: false }],
    },
  },
  cusdis: {
    usual: {
      ...{ pageId: PAGE_ID, created_at: Date.parse(DAY), by_nickname: "Ann", content: "x" },
      ...{ approved: "t", moderatorId: "m", deletedAt: "NULL" },
    },
    id: "id",
    comments: [
      [{ content: "<b>x</b>" }, { text: "<b>x</b>" }],
      [{ parentId: "1" }, { parent: "1" }],
      [{ approved: 0 }, { status: "pending" }],
      [{ deletedAt: DAY }, { status: "removed" }],
      [{ pageId: "old" }, { page: "faq", status: "pending" }],
    ],
    tables: {
      pages: [
        { id: PAGE_ID, slug: "7", url: "https://docs.example.org/guide/", projectId: "a" },
        { id: "old", slug: "faq", projectId: "b" },
      ],
      projects: [
        { id: "a", title: "Docs", ownerId: "m", token: "SECRET" },
        { id: "b", title: "Blog", ownerId: "m", deleted_at: DAY },
      ],
    },
  },
};

for (const [format, { usual, id, comments, tables: others }] of Object.entries(SYSTEMS)) {
  test(`${format} gives the same notes in every container, and none of its secrets`, async (t) => {
    const rows = comments.map(([fields], index) => ({ [id]: index + 1, ...usual, ...fields }));
    const tables = { comments: rows, ...others };
    const files = {
      "an object of tables": sortedJson({ code: 0, data: tables }),
      "JSON Lines": jsonLines(...Object.values(tables).flat()),
      "a packed array": gzipSync(JSON.stringify(Object.values(tables).flat().reverse())),
      SQLite: sqliteOf(t, tables),
    };
    const folder = Object.entries(tables).map(([name, each]) => [`${name}.csv`, csvOf(each)]);
    for (const file of Object.values(files)) assert.equal(await formatOf(t, file), format);

    for (const [name, content] of Object.entries({ ...files, CSV: Object.fromEntries(folder) })) {
      const entries = (await read(t, content)).sort((a, b) => a.key - b.key);
      assert.deepEqual(
        { [name]: fieldsOf(entries, Object.keys(PLAIN)) },
        { [name]: comments.map(([, expected]) => ({ ...PLAIN, ...expected })) },
      );
      assert.deepEqual(
        entries.flatMap(({ leftOver }) => leftOver.likeStatus),
        [],
      );
      assert.doesNotMatch(JSON.stringify(entries), /SECRET/);
    }
  });
}

describe("any system", () => {
  const artran = (fields) => ({ id: 1, ...SYSTEMS.artalk.usual, ...fields });
  const cusdis = { id: "c", ...SYSTEMS.cusdis.usual };

  test("an unknown field is left over, and is known for a status by its name", async (t) => {
    const [{ leftOver }] = await read(t, jsonLines(artran({ is_hidden: "true" })));
    assert.deepEqual(leftOver, {
      unused: ["ua", "page_admin_only", "is_hidden"],
      likeStatus: ["is_hidden"],
    });
  });

  test("several sites are named in the report, and a rewrite can keep them apart", async (t) => {
    const site = await newSite(t);
    const blog = {
      id: 2,
      site_name: "Blog",
      site_urls: "http://localhost:80,https://blog.example",
    };
    writeFiles(site.folder, { in: jsonLines(artran(), artran({ ...blog, content: "y" })) });
    const { pages, unusedFields } = await site.import("in", {
      rewrite: ["^https://blog.example/=/blog/"],
    });
    assert.deepEqual(pages, { guide: 1, "blog/guide": 1 });
    assert.deepEqual([unusedFields['site "Docs"'], unusedFields['site "Blog"']], [1, 1]);
  });

  test("a page that is only an id asks for the table of pages", async (t) => {
    await refuses(read(t, csvOf([cusdis])), "invalid_import", /table of pages is needed/);
    const entries = await read(t, jsonLines(cusdis, { id: "other", slug: "faq" }));
    assert.deepEqual(fieldsOf(entries, []), [{ skipped: "bad_page" }]);
  });

  test("a comment may bring its page along", async (t) => {
    const joined = jsonLines({ ...cusdis, slug: "a" }, { ...cusdis, page: { slug: "b" } });
    assert.deepEqual(fieldsOf(await read(t, joined), ["page"]), [{ page: "a" }, { page: "b" }]);
  });

  test("MongoDB's wrapped ids and numbers are read", async (t) => {
    const wrapped = { _id: { $oid: "5f" }, created: { $numberLong: String(Date.parse(DAY)) } };
    const entries = await read(t, jsonLines({ ...SYSTEMS.twikoo.usual, ...wrapped }));
    assert.deepEqual(fieldsOf(entries, ["key", "date"]), [{ key: "5f", date: PLAIN.date }]);
  });

  test("an export in one object that is over a limit is refused, with the way out", async (t) => {
    const deep = "[".repeat(IMPORT_LIMITS.depth) + "]".repeat(IMPORT_LIMITS.depth);
    const content = `{"comments": [${JSON.stringify(artran())}], "more": ${deep}}`;
    await refuses(read(t, content), "invalid_import", /nested over .* jq -c/);
  });

  test("a general file is not taken for a system's by its common names or its texts", async (t) => {
    const common = { id: 1, pid: 0, nick: "Ann", mail: "", url: "/a", comment: "x", created: DAY };
    const quoting = { page: "a", text: `${JSON.stringify(artran())}\n${csvOf([cusdis])}` };
    for (const row of [common, quoting, { page_key: "a", content: "x", approved: 1, pageId: 2 }]) {
      assert.equal(await formatOf(t, jsonLines(row)), "jsonl");
      assert.equal(await formatOf(t, csvOf([row])), "csv");
    }
  });
});
