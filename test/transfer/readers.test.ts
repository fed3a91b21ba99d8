import assert from "node:assert/strict";
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import { Database } from "../../src/ledger/database.ts";
import { refuses, scratch, writeFiles } from "../support/master.ts";
import { fieldsOf, REMARK42, read, readPath, sample, samplePath } from "./reading.ts";

describe("Disqus", () => {
  const file = (...parts) => `<disqus xmlns:dsq="x">\n${parts.join("\n")}\n</disqus>`;
  const thread = (id, link, more = "") =>
    `<thread dsq:id="${id}"><link>${link}</link>${more}</thread>`;
  const post = (id, more) =>
    `<post dsq:id="${id}"><createdAt>2020-01-01T00:00:00Z</createdAt>${more}</post>`;

  test("the sample gives its pages, replies and statuses", async () => {
    const entries = await readPath(samplePath("disqus.xml"));
    const names = ["key", "parent", "page", "status", "isSpam", "ip"];
    assert.deepEqual(fieldsOf(entries, names), [
      {
        key: "100",
        parent: null,
        page: "guide/install",
        status: "visible",
        isSpam: false,
        ip: "192.0.2.1",
      },
      {
        key: "101",
        parent: null,
        page: "guide/install",
        status: "removed",
        isSpam: false,
        ip: null,
      },
      {
        key: "102",
        parent: "101",
        page: "guide/install",
        status: "visible",
        isSpam: false,
        ip: null,
      },
      {
        key: "103",
        parent: null,
        page: "guide/install",
        status: "removed",
        isSpam: true,
        ip: null,
      },
      { key: "104", parent: null, page: "安装", status: "visible", isSpam: false, ip: null },
    ]);
    assert.match(entries[0].text, /```\n#include <map>\nint \*a = b \* c;\n```/);
    assert.equal(entries[2].place, "disqus.xml, line 11");
  });

  test("a thread may come late, go by the site's id, be deleted or be missing", async (t) => {
    const xml = file(
      post(1, '<message>a</message><thread dsq:id="7"/>'),
      post(2, "<message><p>b <b>c</b></p></message><thread>own</thread>"),
      post(3, '<message/><isDeleted>true</isDeleted><thread dsq:id="7"/>'),
      post(4, '<message>d</message><thread dsq:id="9"/>'),
      thread(7, "http://a.example/?p=12&amp;utm_source=x"),
      thread(8, "/gone", "<id>own</id><isDeleted>true</isDeleted>"),
    );
    assert.deepEqual(fieldsOf(await read(t, xml), ["page", "status", "text"]), [
      { page: "p/12", status: "visible", text: "a" },
      { page: "gone", status: "pending", text: "b **c**" },
      { page: "p/12", status: "removed", text: "" },
      { skipped: "bad_page" },
    ]);
  });

  test("a declared entity is not expanded, whether it points at a file or not", async (t) => {
    const folder = scratch(t);
    writeFiles(folder, { other: "elsewhere" });
    const doctype = `<!DOCTYPE disqus [<!ENTITY a SYSTEM "file://${folder}/other"><!ENTITY b "c">]>`;
    const xml = file(thread(1, "/a"), post(1, '<message>&a; &b;</message><thread dsq:id="1"/>'));
    assert.equal((await read(t, doctype + xml))[0].text, "\\&a; \\&b;");
  });

  test("a file with a tag missing is refused with its line", async (t) => {
    for (const tag of ["</post>", '<post dsq:id="100">', "</message>"]) {
      await refuses(read(t, sample("disqus.xml").replace(tag, "")), "invalid_import", /line \d+/);
    }
  });

  test("a declared code page is followed", async (t) => {
    const xml = file(thread(1, "/a"), post(1, '<message>\xe4\xe0</message><thread dsq:id="1"/>'));
    const bytes = Buffer.from(`<?xml version="1.0" encoding="windows-1251"?>${xml}`, "latin1");
    assert.equal((await read(t, bytes))[0].text, "да");
  });
});

describe("WordPress", () => {
  const tags = (fields, prefix) =>
    Object.entries(fields).map(([name, value]) => `<${prefix}${name}>${value}</${prefix}${name}>`);
  const comment = (fields = {}) => {
    const all = { date_gmt: "2020-01-01 00:00:00", content: "x", approved: 1, ...fields };
    return `<wp:comment>${tags(all, "wp:comment_").join("")}</wp:comment>`;
  };
  const item = (link, fields, comments = comment()) =>
    `<item><link>${link}</link>${comments}${tags(fields, "wp:").join("")}</item>`;
  const file = (...items) => `<rss><channel>${items.join("")}</channel></rss>`;

  test("the sample gives its pages, replies and statuses", async () => {
    const entries = await readPath(samplePath("wordpress.xml"));
    const names = ["key", "parent", "page", "status", "date", "author"];
    assert.deepEqual(fieldsOf(entries, names), [
      {
        key: "2",
        parent: "1",
        page: "caching",
        status: "visible",
        date: "2014-05-02T12:00",
        author: "Reader 2",
      },
      {
        key: "1",
        parent: null,
        page: "caching",
        status: "visible",
        date: "2014-05-01T12:00",
        author: "O'Reader & Co",
      },
      {
        key: "3",
        parent: null,
        page: "caching",
        status: "pending",
        date: "2014-05-03T12:00",
        author: "Reader 3",
      },
      {
        key: "4",
        parent: null,
        page: "caching",
        status: "removed",
        date: "2014-05-04T12:00",
        author: "Reader 4",
      },
      { skipped: "pingback" },
      {
        key: "6",
        parent: null,
        page: "members-only",
        status: "pending",
        date: "2014-06-01T12:00",
        author: "Reader 6",
      },
    ]);
    assert.equal(entries[1].text, "First paragraph.\n\nSecond, with `a < b`.");
  });

  test("posts without pretty URLs stay apart, and hidden ones stay hidden", async (t) => {
    const xml = file(
      item("/?p=1", { post_name: "hello" }),
      item("/blog/?page_id=2", { post_id: 2, status: "draft" }),
      item("/?p=3", { post_name: "twin", status: "private" }, comment({ approved: "spam" })),
      item("/?page_id=4", { post_name: "twin" }, comment({ type: "order_note" })),
      item("/picture", { status: "inherit", post_parent: 2 }),
    );
    assert.deepEqual(fieldsOf(await read(t, xml), ["page", "status"]), [
      { page: "hello", status: "visible" },
      { page: "blog/page_id/2", status: "pending" },
      { page: "p/3", status: "removed" },
      { page: "page_id/4", status: "pending" },
      { page: "picture", status: "pending" },
    ]);
  });

  test("a zero date, a code shortcode and a warning above the XML are understood", async (t) => {
    const content = '<![CDATA[[code lang="c"]a<b>c[/code]]]>';
    const odd = comment({ date_gmt: "0000-00-00 00:00:00", date: "2009-02-03 04:05:06", content });
    const entries = await read(t, `<br />\n<b>Warning</b>: x\n${file(item("/a", {}, odd))}`);
    assert.deepEqual(fieldsOf(entries, ["date", "text"]), [
      { date: "2009-02-03T04:05", text: "```c\na<b>c\n```" },
    ]);
  });
});

describe("Isso", () => {
  test("the sample gives its modes and votes", async () => {
    const names = ["parent", "status", "up", "down", "text"];
    assert.deepEqual(fieldsOf(await readPath(samplePath("isso.db")), names), [
      { parent: null, status: "visible", up: 5, down: 1, text: "Use `--force` **once**." },
      { parent: "1", status: "visible", up: 0, down: 0, text: "An older comment, stored as HTML." },
      { parent: null, status: "pending", up: 0, down: 0, text: "Still waiting for approval." },
      { parent: null, status: "removed", up: 0, down: 0, text: "" },
    ]);
  });

  test("a running database of the new schema is read whole, and left as it was", async (t) => {
    const folder = scratch(t);
    const path = join(folder, "comments.db");
    copyFileSync(samplePath("isso.db"), path);
    const db = new Database(path);
    db.exec(`PRAGMA journal_mode = WAL;
      PRAGMA foreign_keys = OFF;
      ALTER TABLE comments ADD COLUMN notification INTEGER DEFAULT 0;
      INSERT INTO comments (tid, created, mode, text, author, voters)
      VALUES (1, 1600000000, 1, 'new', 'A &amp; B', ''), (9, 1600000000, 1, 'lost', '', '')`);
    const files = () => readdirSync(folder).map((name) => readFileSync(join(folder, name)));
    const before = files();
    assert.deepEqual(fieldsOf(await readPath(path), ["author"]).slice(4), [
      { author: "A & B" },
      { skipped: "bad_page" },
    ]);
    assert.deepEqual(files(), before);
    db.close();
  });
});

describe("Staticman", () => {
  test("the sample gives its pages and its three kinds of reply", async () => {
    const names = ["page", "key", "parent", "date"];
    assert.deepEqual(fieldsOf(await readPath(samplePath("staticman")), names), [
      { page: "guide/caching", key: "a1", parent: null, date: "2021-10-03T03:53" },
      { page: "guide/caching", key: "a2", parent: "a1", date: "2021-10-03T03:54" },
      { page: "guide/caching", key: "a3", parent: "gone", date: "2021-10-03T03:56" },
      { page: "routing", key: "b1", parent: null, date: "2016-08-25T07:39" },
      { page: "routing", key: "b2", parent: "b1", date: "2016-08-26T10:00" },
      { page: "themes", key: "themes/comment-1.yml", parent: null, date: "2017-05-10T12:00" },
      {
        page: "themes",
        key: "themes/comment-2.yml",
        parent: "themes/comment-1.yml",
        date: "2017-05-11T12:09",
      },
    ]);
  });

  test("a whole site gives only its comments, on the page that their folder shows", async (t) => {
    const entries = await read(t, {
      "staticman.yml": "comments: {}",
      "_data/menu.yml": "- name: Home",
      "_data/comments/a/entry1500000000000.yml":
        "message: 1.10\nurl: http://me.example/\n_parent: A",
      "_data/comments/a/z.md":
        "---\n_parent: /docs/a/\nreplying_to: 1\ndate: 2020-01-02\n---\nHi\n",
      "_data/comments/b/c.yaml": "body: !binary |-\n  w6k=\nname: ~\nreplying_to: null",
      "_data/comments/b/README.md": "About these files",
    });
    const names = ["page", "parent", "date", "author", "text"];
    assert.deepEqual(fieldsOf(entries, names), [
      { page: "docs/a", parent: null, date: "2017-07-14T02:40", author: null, text: "1.10" },
      {
        page: "docs/a",
        parent: "a/entry1500000000000.yml",
        date: "2020-01-02T00:00",
        author: null,
        text: "Hi",
      },
      { page: "b", parent: null, date: "1970-01-01T00:00", author: null, text: "é" },
    ]);
  });

  test("a broken file is refused by its name", async (t) => {
    const files = { "a/1.yml": 'name: A\nmessage: "cut' };
    await refuses(read(t, files), "invalid_import", /a\/1\.yml.*line 2/);
  });
});

test("a Remark42 backup gives the Markdown as typed, and both counts of votes", async (t) => {
  const names = ["parent", "status", "up", "down", "date", "text"];
  assert.deepEqual(fieldsOf(await read(t, gzipSync(REMARK42)), names), [
    { parent: null, status: "visible", up: 2, down: 1, date: "2020-01-01T00:00", text: "**x**" },
    { parent: "a", status: "visible", up: 2, down: 5, date: "2020-01-01T00:00", text: "y" },
    { parent: null, status: "removed", up: 0, down: 0, date: "2020-01-01T00:00", text: "" },
    { parent: null, status: "visible", up: 0, down: 0, date: "2020-01-01T00:00", text: "`a < b`" },
  ]);
});
