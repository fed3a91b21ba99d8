import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { Database } from "../../src/ledger/database.ts";
import { countNotes } from "../../src/notes/note.ts";
import { isLikeStatus } from "../../src/transfer/import/readers/field-names.ts";
import { newSite, scratch, writeFiles } from "../support/master.ts";
import { fieldsOf, jsonLines, read, readPath, sample, samplePath } from "./reading.ts";

describe("the report", () => {
  const TABLE = `id,parent,page,author,date,text,website,mod_queue
1,,a,Ann,2020-01-01,Whole,https://ann.example,
2,1,a,,,Nameless and undated,,
3,9,a,Bob,2020-01-02,An orphan,,
4,9,a,Bob,2020-01-02,An orphan,https://copy.example,
5,9,a,,,,https://skipped.example,
`;
  const lossesOf = ({
    unusedFields,
    heldForFields,
    withoutDate,
    withoutAuthor,
    withoutParent,
  }) => ({
    unusedFields,
    heldForFields,
    without: [withoutDate, withoutAuthor, withoutParent],
  });

  test("it counts what the new notes lack, and what held them", async (t) => {
    const site = await newSite(t);
    writeFiles(site.folder, { in: TABLE });
    const report = await site.import("in");
    assert.deepEqual(lossesOf(report), {
      unusedFields: { website: 1 },
      heldForFields: { mod_queue: 3 },
      without: [1, 1, 1],
    });
    assert.deepEqual(countNotes(site.db), { visible: 0, pending: 3, removed: 0 });

    await t.test("what was imported before is not counted again", async () => {
      const nothing = { unusedFields: {}, heldForFields: {}, without: [0, 0, 0] };
      assert.deepEqual(lossesOf(await site.import("in")), nothing);
    });

    await t.test("after an undo, ignoring the field publishes the notes", async () => {
      await site.do("undo", { action: report.action, yes: true });
      await site.import("in", { ignoreField: ["Mod Queue"] });
      assert.equal((await site.page("a")).count, 3);
      assert.equal((await site.import("in")).imported, 0);
    });
  });
});

describe("a status", () => {
  test("every known field counts, and the strictest wins", async (t) => {
    const cases = [
      [{ is_pending: false, deletedAt: null, hidden: "" }, "visible"],
      [{ status: "approved", is_pending: true }, "pending"],
      [{ approved: true, hidden: 1 }, "pending"],
      [{ approved: null }, "pending"],
      [{ date: "2020-01-01", published_at: "2020-01-02" }, "visible"],
      [{ date: "2020-01-01", published_at: null }, "pending"],
      [{ approved: false, deletedAt: "2020-01-01T00:00:00Z" }, "removed"],
      [{ deleted_at: "3/17/2024" }, "removed"],
      [{ deleted_at: "0001-01-01T00:00:00Z" }, "visible"],
      [{ state: "approved", isSpam: true }, "removed"],
    ];
    const lines = cases.map(([fields]) => ({ page: "a", text: "x", ...fields }));
    assert.deepEqual(
      (await read(t, jsonLines(...lines))).map(({ status, leftOver }) => [
        status,
        leftOver.likeStatus,
      ]),
      cases.map(([, status]) => [status, []]),
    );
  });

  test("a value that is not understood leaves its field over", async (t) => {
    const [{ leftOver }] = await read(t, "page,text,State,deleted\na,x,Ohio,perhaps\n");
    assert.deepEqual(leftOver.likeStatus, ["State", "deleted"]);
  });

  test("ordinary names do not look like one", () => {
    const ordinary = `preview author.state user.site_admin publisher is_moderator public_id banner
      statement real_estate display_name email_verified delete_token reviewer updated_at`;
    const suspect = `modStatus moderation is_held NEEDS_REVIEW isapproved meta.state status_id
      user.banned spam_score visibility_level mode`;
    assert.deepEqual(ordinary.split(/\s+/).filter(isLikeStatus), []);
    assert.deepEqual(suspect.split(/\s+/).filter(isLikeStatus), suspect.split(/\s+/));
  });
});

describe("each reader leaves over what it does not use", () => {
  const firstLeftOver = async (entries) => (await entries)[0].leftOver;

  test("Disqus", async (t) => {
    const more = "<isFlagged>false</isFlagged><isHeld/><author><url>u</url></author></post>";
    assert.deepEqual(
      await firstLeftOver(read(t, sample("more/moved.xml").replace("</post>", more))),
      {
        unused: ["isFlagged", "author/url"],
        likeStatus: ["isHeld"],
      },
    );
  });

  test("WordPress", async (t) => {
    const more = "<wp:comment_karma>3</wp:comment_karma></wp:comment>";
    const xml = sample("wordpress.xml").replace("</wp:comment>", more);
    assert.deepEqual(await firstLeftOver(read(t, xml)), {
      unused: ["comment_karma"],
      likeStatus: [],
    });
  });

  test("Isso", async (t) => {
    const path = join(scratch(t), "isso.db");
    copyFileSync(samplePath("isso.db"), path);
    const db = new Database(path);
    db.exec(`UPDATE comments SET voters = ''; ALTER TABLE comments ADD "is ""hidden" DEFAULT 1`);
    db.close();
    const names = ['is "hidden'];
    assert.deepEqual(await firstLeftOver(readPath(path)), { unused: names, likeStatus: names });
  });

  test("Remark42", async (t) => {
    const comment = {
      locator: { site: "s", url: "/a" },
      time: "2020-01-01T00:00:00Z",
      user: { name: "Ann", verified: true },
      votes: { hidden_voter: true },
      voted_ips: { ab12: { Value: true } },
    };
    assert.deepEqual(await firstLeftOver(read(t, jsonLines(comment))), {
      unused: ["locator.site", "user.verified", "voted_ips"],
      likeStatus: [],
    });
  });

  test("Staticman", async (t) => {
    const files = { "a/1.yml": "message: x\nurl: http://me.example/\nhidden: ''\nreviewed: no" };
    assert.deepEqual(await firstLeftOver(read(t, files)), {
      unused: ["url", "reviewed"],
      likeStatus: ["reviewed"],
    });
  });

  test("CSV, also a second column of one name and one with none", async (t) => {
    const { unused } = await firstLeftOver(read(t, "page,url,text,Text,\na,/b,x,y,z\n"));
    assert.deepEqual(unused, ["Text", "url", "column 5"]);
  });
});

describe("JSON that lists comments", () => {
  const x = { text: "x" };
  const pagesIn = async (t, object) =>
    fieldsOf(await read(t, JSON.stringify(object)), ["page"]).map((each) => each.page ?? each);

  test("the sample is keyed by page", async () => {
    const entries = await readPath(samplePath("more/by-page.json"));
    assert.deepEqual(fieldsOf(entries, ["page", "author", "date", "status"]), [
      { page: "guide", author: "Reader 1", date: "2024-03-14T09:30", status: "visible" },
    ]);
  });

  for (const [shape, object, pages] of [
    [
      "pages named like fields",
      { comments: [x], status: [x], text: [x], empty: [] },
      ["comments", "status", "text"],
    ],
    ["authors' websites", { a: [{ ...x, url: "https://me.example" }] }, ["a"]],
    ["pages in a wrapper", { version: 1, comments: { "/a/": [x], "/b/": [x] } }, ["a", "b"]],
    [
      "a wrapper in each page",
      { a: { title: "A", comments: [x] }, b: { comments: [x] } },
      ["a", "b"],
    ],
    ["a list of posts", { posts: [{ slug: "a", comments: [x] }] }, ["a"]],
    ["a list of any name", { export: [{ ...x, url: "/a" }] }, ["a"]],
    [
      "posts beside the comments",
      { posts: [{ body: "y" }], comments: [{ ...x, page: "a" }] },
      ["a"],
    ],
    ["no page at all", { comments: [x] }, [{ skipped: "bad_page" }]],
  ]) {
    test(`with ${shape}`, async (t) => assert.deepEqual(await pagesIn(t, object), pages));
  }

  test("a list that is not entered is named, and a wrapper's status counts", async (t) => {
    const comments = [{ ...x, rid: 0, edits: [{ text: "y" }] }];
    const object = { page: "a", private: true, users: [{ name: "Ann" }], comments };
    const [{ status, parent, leftOver }, ...rest] = await read(t, JSON.stringify(object));
    assert.deepEqual(
      [status, parent, leftOver.unused, rest],
      ["pending", null, ["users", "edits"], []],
    );
  });

  test("a list that is named like a status is not taken for public", async (t) => {
    const [{ leftOver }] = await read(t, JSON.stringify({ pending: [{ ...x, page: "a" }] }));
    assert.deepEqual(leftOver.likeStatus, ["pending"]);
  });
});

test("a status is seen in a value, in a short name and in another language", async (t) => {
  const site = await newSite(t);
  const hidden = [
    { type: "spam" },
    { kind: "Deleted" },
    { is_del: 1 },
    { flags: ["spam"] },
    { 状态: 0 },
  ];
  const shown = [{ type: "comment" }, { type: "question" }, { delay: 3 }];
  const rows = [...hidden, ...shown].map((more, id) => ({
    page: "a",
    text: `Note ${id}`,
    ...more,
  }));
  writeFiles(site.folder, { in: jsonLines(...rows) });
  const { pending, heldForFields, unusedFields } = await site.import("in");
  assert.equal(pending, hidden.length);
  assert.deepEqual(Object.keys(heldForFields), ["type", "kind", "is_del", "flags", "状态"]);
  assert.equal(unusedFields.type, 2);
});

test("a notice names what the input has and no note can hold, or lacks and no rule supplies", async (t) => {
  const site = await newSite(t);
  const waline = JSON.parse(sample("waline.json"));
  waline.data.Counter = [{ url: "/guide/", time: 31, reaction0: 7 }];
  writeFiles(site.folder, {
    waline: JSON.stringify(waline),
    comments: sample("issue-comments.json"),
  });
  assert.match((await site.import("waline")).notices.join(), /Counter/);
  const rewrite = ["^/example/docs/issues/1$=/faq"];
  const { notices, pages } = await site.import("comments", { rewrite });
  assert.deepEqual([notices, pages], [[], { faq: 2 }]);
});
