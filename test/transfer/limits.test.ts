import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import { Database } from "../../src/ledger/database.ts";
import { exportLines } from "../../src/transfer/export.ts";
import { readExamples } from "../../src/transfer/import/examples.ts";
import { bytesOf } from "../../src/transfer/import/input.ts";
import { IMPORT_LIMITS, keptCounter, OverLimit } from "../../src/transfer/import/limits.ts";
import { htmlToMarkdown } from "../../src/transfer/import/readers/html/convert.ts";
import { mixedToMarkdown } from "../../src/transfer/import/readers/html/mixed.ts";
import { Spool } from "../../src/transfer/import/spool.ts";
import { newSite, refuses, scratch, writeFiles } from "../support/master.ts";
import { cli } from "../support/process.ts";

const LONG_VALUE = "x".repeat(IMPORT_LIMITS.value + 1);
const LONG_TEXT = "x".repeat(IMPORT_LIMITS.text + 1);
const numbered = (count, write) => Array.from({ length: count }, (_, n) => write(n)).join("");

const csv = (row) => `page,text,author\na,first\n${row}\r\nb,last\n`;
const jsonl = (fields) =>
  `{"page":"a","text":"first"}\n{"page":"a",${fields}}\n{"page":"b","text":"last"}\n`;
const post = (inner, thread = 1) =>
  `<post><thread id="${thread}"/><createdAt>2020-01-01</createdAt>${inner}</post>`;
const disqus = (line) =>
  `<disqus><thread id="1"><link>/a</link></thread>${post("<message>first</message>")}
${line}\n${post("<message>last</message>")}</disqus>`;
const item = (link, text) =>
  `<item><link>${link}</link><wp:comment><wp:comment_content>${text}</wp:comment_content></wp:comment></item>`;
const wordpress = (line) =>
  `<rss><channel>${item("/a", "first")}\n${line}\n${item("/b", "last")}</channel></rss>`;
const remark = (more) =>
  `${JSON.stringify({ text: "a", time: "2020-01-01", locator: { url: "/a" }, ...more })}\n`;
const remark42 = (more) => remark({ id: "1" }) + remark(more) + remark({ id: "3", text: "b" });
const staticman = (name, content) => ({
  "in/p/a.yml": "message: first",
  [`in/p/${name}`]: content,
  "in/p/c.yml": "message: last",
});

async function importing(site, content) {
  writeFiles(site.folder, typeof content === "string" ? { in: content } : content);
  const causes = [];
  const onSkipped = ({ place, cause }) => causes.push(`${place}: ${cause}`);
  const { imported, skipped } = await site.import("in", { onSkipped });
  return { imported, skipped, causes };
}

describe("an entry over a limit is skipped, and those around it are imported", () => {
  const laughs = numbered(9, (n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]\n`);
  const cases = [
    [csv(",".repeat(100_000)), "in, row 3: it has over 100000 cells"],
    [csv(`a,b,${LONG_VALUE}`), "in, row 3: its author is over 10000 characters long"],
    [csv(`a,"${'x""\n'.repeat(2 ** 22)}"`), "in, row 3: it is over 16777216 characters long"],
    [
      jsonl(`"a":${"[".repeat(1000)}${"]".repeat(1000)}`),
      "in, line 2: it is nested over 1000 deep",
    ],
    [jsonl(`"a":[${"0,".repeat(4_000_000)}0]`), "in, line 2: it has over 4000000 values"],
    [
      jsonl(`${numbered(10_000, (n) => `"k${n}":1,`)}"a":1`),
      "in, line 2: it has over 10000 fields",
    ],
    [
      disqus(post(`<message><![CDATA[${"x".repeat(2 ** 24 + 1)}]]></message>`)),
      "in, line 2: <message> is over 16777216 characters long",
    ],
    [
      disqus(`<thread id="2"><link>${LONG_VALUE}</link></thread>${post("", 2)}`),
      "in, line 2: its thread's link is over 10000 characters long",
    ],
    [
      wordpress(item(LONG_VALUE, "a")),
      "in, line 2: a value of its post is over 10000 characters long",
    ],
    [
      jsonl(`${'"a":1,'.repeat(100_000)}"a":1`),
      "in, line 2: it has over 100000 keys in one object",
    ],
    [remark42({ id: LONG_VALUE }), "in, line 2: its id is over 10000 characters long"],
    [remark42({ votes: Array(100_000).fill(1) }), "in, line 2: it has over 100000 values"],
    [
      ["n", LONG_VALUE, "n"]
        .map((name, n) => `${n + 1}|a|0|1300000000|${name}|YQ==|0|0\n`)
        .join(""),
      "in, line 2: its author is over 10000 characters long",
    ],
    [staticman("b.yml", "[".repeat(200)), "p/b.yml: it is nested over 100 deep"],
    [
      staticman("b.yml", `a: &a x\nb: [${"*a,".repeat(1001)}]`),
      "p/b.yml: it has over 1000 aliases",
    ],
    [
      staticman("b.yml", `a0: &a0 [x]\n${laughs}`),
      "p/b.yml: it has over 100 repeats of one value by aliases",
    ],
    [
      staticman("b.yml", "- a\n".repeat(500_000)),
      "p/b.yml: it has over 500000 lines and tokens of YAML",
    ],
    [staticman("b.json", "[".repeat(2000)), "p/b.json: it is nested over 1000 deep"],
  ];
  for (const [content, cause] of cases) {
    test(cause, async (t) => {
      assert.deepEqual(await importing(await newSite(t), content), {
        imported: 2,
        skipped: { too_long: 1 },
        causes: [cause],
      });
    });
  }

  test("a cell of Isso's", async (t) => {
    const site = await newSite(t);
    const path = join(site.folder, "in");
    copyFileSync(join(import.meta.dirname, "samples/isso.db"), path);
    const db = new Database(path);
    db.run("UPDATE comments SET author = ? WHERE id = 1", LONG_VALUE);
    db.close();
    const { imported, causes } = await importing(site, {});
    assert.equal(imported, 3);
    assert.deepEqual(causes, ["in, comment 1: its author is over 10000 bytes long"]);
  });

  test("a later version or an alias in an export", async (t) => {
    const source = await newSite(t);
    await source.post("a");
    const [line] = exportLines(source.db, { format: "jsonl" });
    const changed = (more) => `${JSON.stringify({ ...JSON.parse(line), ...more })}\n`;
    const earlier = [{ text: "a", replacedAt: "2030-06-01T00:00:00Z", replacedBy: null }];
    const file = line + changed({ earlier, text: LONG_TEXT }) + changed({ aliases: [LONG_VALUE] });
    assert.deepEqual((await importing(await newSite(t), file)).causes, [
      "in, line 2: the text is over 200000 characters long",
      "in, line 3: its alias is over 10000 characters long",
    ]);
  });
});

test("where the next entry cannot be found, the input is refused", async (t) => {
  const site = await newSite(t);
  for (const [content, message] of [
    [disqus(`<a ${numbered(10_001, (n) => `a${n}="" `)}/>`), /line 2, it has over 10000 attrib/],
    [disqus(`<${LONG_VALUE}/>`), /line 2, a tag's name is over 10000/],
    [disqus("<a>".repeat(1001)), /line 2, it is nested over 1000 deep/],
    [csv(`${",".repeat(100_000)}"a\nb,"c"`), /row 3, .*a quote is opened/],
  ]) {
    await refuses(importing(site, content), "invalid_import", message);
  }
  assert.equal(site.db.value("SELECT count(*) FROM notes"), 0);
});

test("what a reader keeps is limited in number and in length", async () => {
  const keep = keptCounter("threads", 1);
  keep("line 1", []);
  await refuses(() => keep("line 2", []), "invalid_import", /line 2, .* over 1 threads/);
  const texts = Array(501).fill(LONG_TEXT);
  await refuses(() => keptCounter("threads")("line 1", texts), "invalid_import", /100000000 char/);
});

test("an example over a limit is refused by its row", async (t) => {
  const folder = scratch(t);
  for (const [row, message] of [
    [LONG_TEXT, /row 2, the text is over 200000/],
    [",".repeat(100_000), /row 2, it has over 100000 cells/],
  ]) {
    writeFiles(folder, { in: `label,text\nspam,${row}\n` });
    await refuses(readExamples(join(folder, "in")), "invalid_import", message);
  }
});

test("long HTML whose Markdown is short is converted", () => {
  const picture = `<img alt="A" src="data:image/png;base64,${"QUJD".repeat(2_000_000)}">`;
  const styled = `<span style="${"color: red; ".repeat(50)}">&#98;</span>`.repeat(5000);
  assert.equal(mixedToMarkdown(`<p>${picture} ${styled}</p>`), `A ${"b".repeat(5000)}`);
});

test("conversion stops where a short source would make far more than it holds", () => {
  const link = `<a href="http://a.example/${"x".repeat(100_000)}">`;
  for (const html of [
    link + "a\n".repeat(50_000),
    `${link}<ul>${"<li>a".repeat(15_000)}`,
    `${link}<table><tr>${"<td>a".repeat(15_000)}`,
    `${"<blockquote>".repeat(29)}<pre>${"a\n".repeat(150_000)}`,
  ]) {
    assert.throws(() => htmlToMarkdown(html), OverLimit);
  }
  const table = `${"|a".repeat(256)}\n${"|-".repeat(256)}\n${"a\n".repeat(256)}\n`;
  assert.throws(() => mixedToMarkdown(`<b>x</b>\n\n${table.repeat(100)}`), OverLimit);
});

test("long records come in short batches, and each comes once", () => {
  const spool = new Spool("csv");
  const record = { key: null, parent: null, id: null, page: "a", text: LONG_TEXT };
  for (let postedAt = 0; postedAt < 25; postedAt += 1)
    spool.add({ ...record, postedAt }, { url: "/a", home: "a" });
  spool.arrange(assert.fail);
  const sizes = Array.from(spool.batches(200), ({ length }) => length);
  spool.close();
  assert.deepEqual(sizes, [11, 11, 3]);
});

test("bzip2 is unpacked only as far as it is read", async (t) => {
  const megabyteOfCommas = Buffer.from(
    "QlpoOTFBWSZTWU9NLlYAB6iQQIAEAAIACCAAMMwJqmmVJDapSQ8XckU4UJBPTS5W",
    "base64",
  );
  const folder = scratch(t);
  const streams = (count) => Buffer.concat(Array(count).fill(megabyteOfCommas));
  writeFiles(folder, { short: streams(3), endless: streams(20_000) });
  let length = 0;
  for await (const chunk of bytesOf(join(folder, "short"))) length += chunk.length;
  assert.equal(length, 3_000_000);
  const endless = bytesOf(join(folder, "endless"));
  assert.match(String((await endless.next()).value), /^,+$/);
  await endless.return();
});

test("small packed files that hold huge entries are imported in little memory", async (t) => {
  const { folder, dir } = await newSite(t);
  for (const [name, content] of Object.entries({
    commas: csv(",".repeat(30_000_000)),
    html: jsonl(`"text":"${"<b>a</b>".repeat(2_000_000)}"`),
  })) {
    writeFiles(folder, { [name]: gzipSync(content) });
    const { json } = await cli(t, ["--json", "--dir", dir, "import", join(folder, name)], {
      NODE_OPTIONS: "--max-old-space-size=128",
    });
    assert.equal(json.imported, 2);
    assert.deepEqual(json.skipped, { too_long: 1 });
  }
});
