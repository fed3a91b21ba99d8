import assert from "node:assert/strict";
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { pageKey } from "../../src/bundle/page-key.ts";
import { Database } from "../../src/ledger/database.ts";
import { Refusal } from "../../src/refusal.ts";
import { detectFormat, readerOf } from "../../src/transfer/import/readers/formats.ts";
import { FORMATS } from "../../src/transfer/import/record.ts";
import { refuses, scratch, writeFiles } from "../support/master.ts";

const samplePath = (name) => new URL(`samples/${name}`, import.meta.url).pathname;
const sample = (name) => readFileSync(samplePath(name), "utf8");
const jsonLines = (...objects) => objects.map((each) => `${JSON.stringify(each)}\n`).join("");

async function readPath(path, { format, ...options } = {}) {
  const reader = await readerOf(format ?? (await detectFormat(path)));
  const entries = [];
  for await (const entry of reader(path, options)) entries.push(entry);
  return entries;
}

/** `content` is one file, or the files of a folder by name. */
function read(t, content, options) {
  const path = join(scratch(t), "in");
  const isFile = typeof content === "string" || Buffer.isBuffer(content);
  if (isFile) writeFiles(join(path, ".."), { in: content });
  else writeFiles(path, content);
  return readPath(path, options);
}

/** The named fields of each record on one line, with its page as a key. */
function lines(entries, names) {
  return entries.map((entry) => {
    if (entry.reason) return entry.reason;
    const date = new Date(entry.postedAt).toISOString().slice(0, 16);
    const shown = { ...entry, date, page: pageKey(entry.page) };
    const values = names.split(" ").map((name) => shown[name] ?? "-");
    return values.join(" ");
  });
}

const withoutPlaces = (entries) => entries.map(({ place: _, ...rest }) => rest);

describe("Disqus", () => {
  const file = (...parts) => `<disqus xmlns:dsq="x">\n${parts.join("\n")}\n</disqus>`;
  const thread = (id, link, more = "") =>
    `<thread dsq:id="${id}"><link>${link}</link>${more}</thread>`;
  const post = (id, more) =>
    `<post dsq:id="${id}"><createdAt>2020-01-01T00:00:00Z</createdAt>${more}</post>`;

  test("the sample gives its pages, replies and statuses", async () => {
    const entries = await readPath(samplePath("disqus.xml"));
    assert.deepEqual(lines(entries, "key parent page status isSpam ip"), [
      "100 - guide/install visible false 192.0.2.1",
      "101 - guide/install removed false -",
      "102 101 guide/install visible false -",
      "103 - guide/install removed true -",
      "104 - 安装 visible false -",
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
    assert.deepEqual(lines(await read(t, xml), "page status text"), [
      "p/12 visible a",
      "gone pending b **c**",
      "p/12 removed ",
      "bad_page",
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
    assert.deepEqual(lines(entries, "key parent page status date author"), [
      "2 1 caching visible 2014-05-02T12:00 Reader 2",
      "1 - caching visible 2014-05-01T12:00 O'Reader & Co",
      "3 - caching pending 2014-05-03T12:00 Reader 3",
      "4 - caching removed 2014-05-04T12:00 Reader 4",
      "pingback",
      "6 - members-only pending 2014-06-01T12:00 Reader 6",
    ]);
    assert.equal(entries[1].text, "First paragraph.\n\nSecond, with `a < b`.");
  });

  test("posts without pretty addresses stay apart, and hidden ones stay hidden", async (t) => {
    const xml = file(
      item("/?p=1", { post_name: "hello" }),
      item("/blog/?page_id=2", { post_id: 2, status: "draft" }),
      item("/?p=3", { post_name: "twin", status: "private" }, comment({ approved: "spam" })),
      item("/?page_id=4", { post_name: "twin" }, comment({ type: "order_note" })),
      item("/picture", { status: "inherit", post_parent: 2 }),
    );
    assert.deepEqual(lines(await read(t, xml), "page status"), [
      "hello visible",
      "blog/page_id/2 pending",
      "p/3 removed",
      "page_id/4 pending",
      "picture pending",
    ]);
  });

  test("a zero date, a code shortcode and a warning above the XML are understood", async (t) => {
    const content = '<![CDATA[[code lang="c"]a<b>c[/code]]]>';
    const odd = comment({ date_gmt: "0000-00-00 00:00:00", date: "2009-02-03 04:05:06", content });
    const entries = await read(t, `<br />\n<b>Warning</b>: x\n${file(item("/a", {}, odd))}`);
    assert.deepEqual(lines(entries, "date text"), ["2009-02-03T04:05 ```c\na<b>c\n```"]);
  });
});

describe("Isso", () => {
  test("the sample gives its modes and votes", async () => {
    assert.deepEqual(lines(await readPath(samplePath("isso.db")), "parent status up down text"), [
      "- visible 5 1 Use `--force` **once**.",
      "1 visible 0 0 An older comment, stored as HTML.",
      "- pending 0 0 Still waiting for approval.",
      "- removed 0 0 ",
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
    assert.deepEqual(lines(await readPath(path), "author").slice(4), ["A & B", "bad_page"]);
    assert.deepEqual(files(), before);
    db.close();
  });
});

describe("Staticman", () => {
  test("the sample gives its pages and its three kinds of reply", async () => {
    assert.deepEqual(lines(await readPath(samplePath("staticman")), "page key parent date"), [
      "guide/caching a1 - 2021-10-03T03:53",
      "guide/caching a2 a1 2021-10-03T03:54",
      "guide/caching a3 gone 2021-10-03T03:56",
      "routing b1 - 2016-08-25T07:39",
      "routing b2 b1 2016-08-26T10:00",
      "themes themes/comment-1.yml - 2017-05-10T12:00",
      "themes themes/comment-2.yml themes/comment-1.yml 2017-05-11T12:09",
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
    assert.deepEqual(lines(entries, "page parent date author text"), [
      "docs/a - 2017-07-14T02:40 - 1.10",
      "docs/a a/entry1500000000000.yml 2020-01-02T00:00 - Hi",
      "b - 1970-01-01T00:00 - é",
    ]);
  });

  test("a broken file is refused by its name", async (t) => {
    const files = { "a/1.yml": 'name: A\nmessage: "cut' };
    await refuses(read(t, files), "invalid_import", /a\/1\.yml.*line 2/);
  });
});

const remark = (fields) => ({
  locator: { url: "/a" },
  time: "2020-01-01T03:00:00+03:00",
  ...fields,
});
const REMARK42 = jsonLines(
  { version: 1, users: [], posts: [] },
  remark({ id: "a", orig: "**x**", score: 1, votes: { u: true, v: true, w: false } }),
  remark({ id: "b", pid: "a", text: "<p>y</p>", score: -3, controversy: 7 ** (2 / 5) }),
  remark({ id: "c", text: "", delete: true, user: { name: "deleted", ip: "ab12" } }),
  remark({ id: "d", orig: "`a &lt; b`", text: "<p><code>a &lt; b</code></p>" }),
);

test("a Remark42 backup gives the Markdown as typed, and both counts of votes", async (t) => {
  assert.deepEqual(lines(await read(t, gzipSync(REMARK42)), "parent status up down date text"), [
    "- visible 2 1 2020-01-01T00:00 **x**",
    "a visible 2 5 2020-01-01T00:00 y",
    "- removed 0 0 2020-01-01T00:00 ",
    "- visible 0 0 2020-01-01T00:00 `a < b`",
  ]);
});

describe("CSV", () => {
  const clean = sample("notes.csv");
  const separated = (separator) => clean.replace(/,(?! )/g, separator);

  test("the sample gives its notes with their votes", async (t) => {
    assert.deepEqual(lines(await read(t, clean), "page author date up down"), [
      "guide/install Reader 1 2024-03-14T09:30 12 1",
      "guide/install Zoë 2024-11-25T17:05 3 0",
      "reference/config Reader 3 2025-01-20T08:00 0 2",
    ]);
  });

  for (const [form, content] of Object.entries({
    "Windows-1252 and semicolons": Buffer.from(separated(";"), "latin1"),
    "UTF-16 and tabs": Buffer.from(`\ufeff${separated("\t")}`, "utf16le"),
    "a title, CRLF and empty rows": `Our "notes\n\n${clean},,,\n \n`.replaceAll("\n", "\r\n"),
    "other names and spaces": separated(", ").replace(
      /.*/,
      "URL,Name,Posted At,Body,Likes,Dislikes",
    ),
    "the day first": clean.replace(/(\d{4})-(\d\d)-(\d\d)/g, "$3/$2/$1"),
  })) {
    test(`a file with ${form} reads as the clean one`, async (t) => {
      assert.deepEqual(withoutPlaces(await read(t, content)), withoutPlaces(await read(t, clean)));
    });
  }

  test("03/04/2024 is settled by a later date or by the option, and else refused", async (t) => {
    const csv = "page,text,date\na,x,03/04/2024\n";
    await refuses(read(t, csv), "invalid_import", /row 2.*--date-order dmy or --date-order mdy/);
    assert.equal(lines(await read(t, csv, { dateOrder: "dmy" }), "date")[0], "2024-04-03T00:00");
    assert.equal(lines(await read(t, `${csv}a,y,12/31/2024`), "date")[0], "2024-03-04T00:00");
  });

  test("an export of our own comes back exactly, without its guard against formulas", async (t) => {
    const row = `7,a,3,'@R&amp;D,2024-01-01T00:00:00Z,pending,1,2,plain,"'=1\r\n <b>x</b> "\r\n`;
    const header = "id,page,reply_to,author,posted_at,status,up,down,markup,text";
    assert.deepEqual(lines(await read(t, `${header}\r\n${row}`), "key parent author markup text"), [
      "7 3 @R&amp;D plain =1\r\n <b>x</b> ",
    ]);
    assert.equal((await read(t, "page,text\na,'=1"))[0].text, "'=1");
  });

  test("each bad row is skipped with its reason", async (t) => {
    const csv = 'page,text,date,up\n,x,,\na,x,soon,\na,x,,many\na,x,,1,2\na,5" disk,,n/a\n';
    const reasons = ["bad_page", "bad_time", "bad_votes", "bad_fields"];
    assert.deepEqual(lines(await read(t, csv), "text"), [...reasons, '5" disk']);
  });

  test("a lost quote, a cut row, a missing column and another code page are refused", async (t) => {
    for (const [content, cause] of [
      ['page,text\na,"one\nb,"two"\n', /row 2.*quote/],
      ['page,text\na,x\nb,"two', /row 3.*quote/],
      ["page,text,date\na,cut sh", /row 2.*ends/],
      ["author,text\nA,x\n", /no column for the page/],
      [Buffer.from(`page,text\na,${"\xef\xf0\xe8\xe2\xe5\xf2 ".repeat(3)}`, "latin1"), /UTF-8/],
    ]) {
      await refuses(read(t, content), "invalid_import", cause);
    }
  });

  test("characters and line ends survive the seams between the pieces of a file", async (t) => {
    const entries = await read(t, `page,text\r\n${'a,"读😀\r\né"\r\n'.repeat(70_000)}`);
    assert.equal(entries.filter(({ text }) => text === "读😀\né").length, 70_000);
  });
});

describe("JSON Lines", () => {
  const first = { ID: 1, url: "/a", author: { name: "A" }, created_at: 1600000000, body: "x" };
  const second = { id: 2, parentId: 1, page: "a", message: "y", approved: false, score: -2 };

  test("fields are found by their names, in lines, in an array or in a list", async (t) => {
    for (const content of [
      jsonLines(first, second),
      JSON.stringify([first, second], null, 2),
      JSON.stringify({ page: "a", comments: [{ ...first, replies: [second] }] }),
    ]) {
      assert.deepEqual(lines(await read(t, content), "key parent page author status down text"), [
        "1 - a A visible 0 x",
        "2 1 a - pending 2 y",
      ]);
    }
  });

  test("a long numeric id keeps every digit", async (t) => {
    const [{ key }] = await read(t, '{"id": 1234567890123456789, "page": "a", "text": "x"}');
    assert.equal(key, "1234567890123456789");
  });

  test("a broken line is refused by its number", async (t) => {
    for (const line of ['{"text": "cut', "{text: 1}\n", "words\n"]) {
      await refuses(read(t, jsonLines(first) + line), "invalid_import", /line 2/);
    }
  });
});

describe("any format", () => {
  const FILES = {
    mirrornotes: Buffer.from(
      JSON.stringify({
        format: "mirrornotes/1",
        id: 1,
        page: "a",
        private: false,
        replyTo: null,
        author: null,
        handle: null,
        postedAt: "2020-01-01T00:00:00Z",
        status: "visible",
        reason: null,
        pinned: false,
        locked: false,
        up: 1,
        down: 0,
        markup: "plain",
        text: "x",
        earlier: [],
        origin: null,
      }),
    ),
    phpnet: Buffer.from("7|function.a|50|1300000000|someone|eA==|3|1\n"),
    disqus: Buffer.from(sample("disqus.xml")),
    wordpress: Buffer.from(sample("wordpress.xml")),
    isso: readFileSync(samplePath("isso.db")),
    staticman: Buffer.from(sample("staticman/caching/entry1.yml")),
    remark42: Buffer.from(REMARK42),
    csv: Buffer.from(sample("notes.csv")),
    jsonl: Buffer.from(jsonLines({ page: "a", text: "<b>x</b>", date: "3 May 2020", up: 1 })),
  };

  test("the format is told from the content, packed or in UTF-16", async (t) => {
    const folder = scratch(t);
    for (const [format, bytes] of Object.entries(FILES)) {
      const forms = [bytes, gzipSync(bytes)];
      if (format !== "isso") forms.push(gzipSync(Buffer.from(`\ufeff${bytes}`, "utf16le")));
      for (const form of forms) {
        writeFiles(folder, { in: form });
        assert.equal(await detectFormat(join(folder, "in")), format);
        assert.equal((await readPath(join(folder, "in")))[0].cause, undefined);
      }
    }
  });

  test("an unknown kind is refused with what it seems to be", async (t) => {
    for (const [content, cause] of [
      ["", /empty/],
      ["PK\x03\x04", /ZIP/],
      ["<html><body>Sign in", /starts with "<html>/],
      [{ "a.txt": "x" }, /holds no/],
    ]) {
      await refuses(read(t, content), "invalid_import", cause);
    }
  });

  test("an export that is cut short is refused, wherever the cut", async (t) => {
    for (const format of ["disqus", "wordpress", "isso"]) {
      const bytes = FILES[format];
      for (let length = 20; length < bytes.length - 20; length += Math.ceil(bytes.length / 41)) {
        await refuses(read(t, bytes.subarray(0, length), { format }), "invalid_import");
      }
    }
  });

  for (const format of FORMATS) {
    test(`whatever the ${format} reader is given, it reads it or refuses it`, async (t) => {
      const folder = scratch(t);
      const syntax = fc.constantFrom(...'<>"{}[],:&*|\n\r\0', "<![CDATA[", "</", "null", "1e999");
      const bytes = fc.oneof(fc.uint8Array({ maxLength: 8 }), syntax).map(Buffer.from);
      const edit = fc.tuple(fc.noBias(fc.nat()), fc.nat(12), bytes);
      const apply = (file, [position, length, added]) => {
        const at = position % (file.length + 1);
        return Buffer.concat([file.subarray(0, at), added, file.subarray(at + length)]);
      };
      const start = fc.constantFrom(FILES[format], FILES[format], ...Object.values(FILES));
      const property = fc.asyncProperty(start, fc.array(edit), async (file, edits) => {
        writeFiles(folder, { in: edits.reduce(apply, file) });
        for (const options of [{ format }, {}]) {
          const entries = await readPath(join(folder, "in"), options).catch((error) => {
            if (error instanceof Refusal && error.code === "invalid_import") return [];
            throw error;
          });
          for (const entry of entries.filter(({ reason }) => !reason)) {
            assert.ok([entry.postedAt, entry.up, entry.down].every(Number.isSafeInteger));
          }
        }
      });
      await fc.assert(property, { seed: 1, numRuns: 150, timeout: 10_000 });
    });
  }
});
