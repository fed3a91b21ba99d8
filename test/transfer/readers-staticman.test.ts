import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { parseYaml } from "../../src/transfer/import/readers/yaml/parse.ts";
import { refuses } from "../support/master.ts";
import { fieldsOf, read, readPath, samplePath } from "./reading.ts";

describe("YAML", () => {
  test("the sample's quoted value goes on at the start of a line", async () => {
    const entries = await readPath(samplePath("more/staticman-loose"));
    assert.deepEqual(fieldsOf(entries, ["page", "status", "text"]), [
      {
        page: "install",
        status: "visible",
        text: "The second step fails. Which version do I need?",
      },
      { page: "install", status: "visible", text: "Works here." },
    ]);
  });

  test("it gives what Ruby's Psych gives", () => {
    for (const [yaml, expected] of [
      ["a: 'b''\nc: d\n\n# e'\nf: g", { a: "b' c: d\n# e", f: "g" }],
      ['- a:\n    b: !x &y "c\\"\n\t- d\\\ne"', [{ a: { b: 'c" - de' } }]],
      ['a: [it\'s, # ]\n"b\nc", {d:\ne}\n]', { a: ["it's", "b c", { d: "e" }] }],
      ['a: |\n  "b\nc: d\n  \'e\nf: "g\nh"', { a: '"b\n', c: "d 'e", f: "g h" }],
      ['a: b\na:\t"c"#d', { a: "c" }],
      ["a: &x {b: c}\nd:\n  <<: *x", { a: { b: "c" }, d: { b: "c" } }],
      ["%YAML 1.1\n--- !ruby/object:Comment\na: ! 'b'\nc: !!binary w6k=", { a: "b", c: "é" }],
      ["a: |-\n  b\u0085  c\u0085d: e", { a: "b\nc", d: "e" }],
    ]) {
      assert.deepEqual(parseYaml(yaml), [expected]);
    }
  });

  test("what only JavaScript's libraries write is read too", () => {
    assert.deepEqual(parseYaml('a: "\\uD83D\\uDE00"\nb: c\u2028d'), [{ a: "😀", b: "c\u2028d" }]);
  });

  test("names stay as written, and each form of timestamp is a date", async (t) => {
    const entries = await read(t, {
      "a/1.yml": "name: No\nmessage: 1:30\ndate: 2001-12-14 21:59:43.10 -5",
      "a/2.yml": ":name: 007\n:message: on\n:date: 2002-1-2 3:04:05.000000000 Z",
      "a/3.md": "---\nname: 'A\nB'\ndate: !!timestamp 2003-01-02t03:04:05+01:00\n...\nHi",
    });
    assert.deepEqual(fieldsOf(entries, ["author", "text", "date"]), [
      { author: "No", text: "1:30", date: "2001-12-15T02:59" },
      { author: "007", text: "on", date: "2002-01-02T03:04" },
      { author: "A B", text: "Hi", date: "2003-01-02T02:04" },
    ]);
  });

  test("a file that Jekyll cannot read either is named, with its line and the remedy", async (t) => {
    const files = { "a/1.yml": "message: a", "a/2.yml": 'name: "A\nB"\nmessage: b: c' };
    await refuses(read(t, files), "invalid_import", /^a\/2\.yml.*line 3.*move it out/);
  });
});

describe("a folder whose entries name several URLs", () => {
  /** Each entry is a URL, and perhaps the position of the comment that it answers. */
  async function placed(t, folder, ...entries) {
    const files = entries.map((entry, index) => {
      const [url, answers = ""] = entry.split(" ");
      const yaml = `_id: c${index + 1}\n_parent: ${url}\nreplying_to: ${answers}\nmessage: a`;
      return [`_data/comments/${folder}${index}.yml`, `${yaml}\ndate: 202${index}-01-01`];
    });
    const records = fieldsOf(await read(t, Object.fromEntries(files)), ["page", "parent"]);
    return records.map(({ page, parent }) => [page, parent].join(" ").trim());
  }

  test("the sample is one page, the newer URL's, with its reply", async () => {
    const entries = await readPath(samplePath("more/staticman-moved"));
    assert.deepEqual(fieldsOf(entries, ["page", "status", "key", "parent"]), [
      { page: "new/setup", status: "visible", key: "aaa-1", parent: null },
      { page: "new/setup", status: "visible", key: "aaa-2", parent: "aaa-1" },
    ]);
  });

  test("is one page if it is named after one of them", async (t) => {
    assert.deepEqual(await placed(t, "2019-01-01-set-up/", "/Set_up.html", "/b"), ["b", "b"]);
  });

  test("is one page if they end alike", async (t) => {
    assert.deepEqual(await placed(t, "f00d/", "/old/a", "/new/a"), ["new/a", "new/a"]);
  });

  test("is one page if a reply joins them", async (t) => {
    assert.deepEqual(await placed(t, "f00d/", "/a", "/b 1"), ["b", "b c1"]);
  });

  test("is otherwise several, each with its own positions", async (t) => {
    assert.deepEqual(await placed(t, "misc/", "/a", "/b", "/b 1"), ["a", "b", "b c2"]);
    assert.deepEqual(await placed(t, "docs/", "/docs/", "/docs/a"), ["docs", "docs/a"]);
    assert.deepEqual(await placed(t, "", "/v1/a", "/v2/a"), ["v1/a", "v2/a"]);
  });
});
