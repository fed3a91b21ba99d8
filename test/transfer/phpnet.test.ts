import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { importNotes } from "../../src/transfer/import/import.ts";
import { parseLine } from "../../src/transfer/import/readers/phpnet.ts";
import { ADMIN, newSite, refuses, writeFiles } from "../support/master.ts";

const base64 = (text, encoding = "utf8") => Buffer.from(text, encoding).toString("base64");
const line = (id, page, text, author = "someone") =>
  `${id}|${page}|50|1300000000|${author}|${base64(text)}|3|1`;
const SAMPLE = `${line(7, "function.a", "one\r\n  two")}\n${line(9, "function.b", "é", "Zoë")}\n`;
const SAMPLE_BZIP2 =
  "QlpoOTFBWSZTWR8j7OcAAA9flAQQAAF7ogRgMBA7r46EAAgIACAAVDVD1NBkAZAA9qgJVMIDTQNNAaBoKFkBJJOUEQfMOUDIsEQv4fB+VTkXJwOULOvDOCRER7khe2qCJObx0NAh8apT37D8XckU4UJAfI+znA==";

async function importFiles(site, files, { path = "in", caller = ADMIN, progress } = {}) {
  writeFiles(site.folder, files);
  const skippedLines = [];
  const report = await importNotes({
    path: join(site.folder, path),
    run: (command, options) => site.master.run(caller, command, options),
    onSkipped: ({ place, cause }) => skippedLines.push(`${place}: ${cause}`),
    progress,
  });
  return { ...report, skippedLines };
}

const [first, second] = SAMPLE.split("\n");
for (const [form, files] of Object.entries({
  "a plain file": { in: SAMPLE },
  "a gzip file": { in: gzipSync(SAMPLE) },
  "a bzip2 file": { in: Buffer.from(SAMPLE_BZIP2, "base64") },
  "a file with a byte-order mark, CRLF and empty lines": { in: `\ufeff${first}\r\n\r\n${second}` },
  "a UTF-16 file": { in: Buffer.from(`\ufeff${SAMPLE}`, "utf16le") },
  "a Windows-1252 file": { in: Buffer.from(SAMPLE, "latin1") },
  "the backend/notes folder": {
    "in/ab/ab01": first,
    "in/cd/cd01": second,
    "in/sections": "function.a\n",
    "in/last-updated": "1300000000",
  },
})) {
  test(`${form} gives its notes with their ids, dates and vote totals`, async (t) => {
    const site = await newSite(t);
    const { read, imported, skipped } = await importFiles(site, files);
    assert.deepEqual({ read, imported, skipped }, { read: 2, imported: 2, skipped: {} });
    const [{ id, text, postedAt, up, down }] = (await site.page("function.a")).notes;
    assert.deepEqual(
      { id, text, postedAt, up, down },
      { id: 7, text: "one\r\n  two", postedAt: "2011-03-13T07:06:40.000Z", up: 3, down: 1 },
    );
    assert.equal((await site.page("function.b")).notes[0].author, "Zoë");
    assert.equal(site.db.value("SELECT count(*) FROM votes"), 0);
  });
}

test("a text that is not UTF-8 is Windows-1252", () => {
  const note = parseLine(`1|p||5||${base64("\x93caf\xe9\x94 \x80", "latin1")}||`, "here");
  assert.equal(note.text, "“café” €");
});

test("empty fields mean no author and no votes", () => {
  const { author, up, down } = parseLine("1|p||5||eA==||", "here");
  assert.deepEqual({ author, up, down }, { author: null, up: 0, down: 0 });
});

test("an author's name may hold the separator", () => {
  assert.equal(parseLine(line(1, "p", "x", "a|b"), "here").author, "a|b");
});

test("a separator at the end of a line does not shift its fields", () => {
  const { author, text, up, down } = parseLine("1|p||5|n|eA==|1200|12|", "here");
  assert.deepEqual({ author, text, up, down }, { author: "n", text: "x", up: 1200, down: 12 });
  assert.equal(parseLine("1|p||5|a|b|eA==||", "here").author, "a|b");
});

test("importing twice adds nothing, and does not bring back what was removed", async (t) => {
  const site = await newSite(t);
  await importFiles(site, { in: SAMPLE });
  await site.change("delete", 7);
  const revision = site.revision();
  const again = await importFiles(site, {});
  assert.equal(again.imported, 0);
  assert.deepEqual(again.skipped, { already_imported: 2 });
  assert.equal(site.revision(), revision);
});

test("a note whose id is taken gets one that no later line needs", async (t) => {
  const site = await newSite(t);
  await site.post("own");
  const report = await importFiles(site, { in: `${line(1, "a", "x")}\n${line(2, "b", "y")}` });
  assert.deepEqual(report.renumbered, [{ from: 1, to: 3 }]);
  assert.equal((await site.page("a")).notes[0].id, 3);
  assert.equal((await site.page("b")).notes[0].id, 2);
  assert.equal((await importFiles(site, {})).imported, 0);
  assert.equal((await importFiles(site, { in: line(2, "other site", "z") })).imported, 1);
});

test("a long import is one action, and a note posted meanwhile takes none of its ids", async (t) => {
  const site = await newSite(t);
  const lines = Array.from({ length: 600 }, (_, index) => line(index + 1, "a", "x"));
  let posted = null;
  const progress = (step) => {
    if (step === "Importing notes") posted ??= site.post("b");
  };
  const report = await importFiles(site, { in: lines.join("\n") }, { progress });
  assert.equal(report.imported, 600);
  assert.deepEqual(report.renumbered, []);
  assert.equal(await posted, 601);
  assert.deepEqual(
    site.db.column("SELECT DISTINCT action FROM events WHERE type LIKE '%import%'"),
    [report.action],
  );
});

test("each bad line is reported by number and cause, and counted", async (t) => {
  const site = await newSite(t);
  const lines = [
    "only|three|fields",
    line(1, "a", "good"),
    line("x", "a", "t"),
    "3|a|0|yesterday|n|eA==|0|0",
    "4|a|0|1|n|not base64!|0|0",
    "5|a|0|1|n|eA==|-1|0",
    line(6, "", "t"),
    line(7, "a", " "),
    "x".repeat(2 ** 21),
  ];
  const report = await importFiles(site, { in: lines.join("\n") });
  assert.equal(report.read, 9);
  assert.equal(report.imported, 1);
  assert.equal(Object.keys(report.skipped).length, 8);
  const causes = [/1: .*3 of the 8/, /3: the id/, /4: the time/, /5: .*base64/, /6: the vote/];
  causes.push(/7: its page/, /8: .*empty/, /9: .*bytes long/);
  for (const [index, cause] of causes.entries()) assert.match(report.skippedLines[index], cause);
});

test("a cut-off archive, a foreign file and a missing one change nothing", async (t) => {
  const site = await newSite(t);
  for (const archive of [gzipSync(SAMPLE), Buffer.from(SAMPLE_BZIP2, "base64")]) {
    for (const cut of [4, 30]) {
      const files = { in: archive.subarray(0, -cut) };
      await refuses(importFiles(site, files), "invalid_import", /cut short/);
    }
  }
  await refuses(importFiles(site, { in: "<html>" }), "invalid_import", /no known kind/);
  await refuses(importFiles(site, {}, { path: "nowhere" }), "not_found");
  assert.equal(site.revision(), 1);
});

test("a moderator cannot import", async (t) => {
  const site = await newSite(t);
  const caller = await site.account("m", "moderator");
  await refuses(importFiles(site, { in: SAMPLE }, { caller }), "forbidden");
});

test("any line gives a note with a date that can be shown, or a cause", () => {
  const field = fc.oneof(fc.string(), fc.bigInt({ min: 0n }).map(String), fc.base64String());
  fc.assert(
    fc.property(fc.array(field, { minLength: 7, maxLength: 9 }), (fields) => {
      const entry = parseLine(fields.join("|"), "here");
      assert.match(entry.cause ?? new Date(entry.postedAt).toISOString(), /^[a-z\d]/);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("a note from all.bz2 is known again in php.net's table, whatever its server's zone", async (t) => {
  const site = await newSite(t);
  await importFiles(site, { in: SAMPLE });
  const table = `id,sect,user,note,ts
7,function.a,someone,Edited since,2011-03-13 07:06:40
9,function.b,Zoë,é,2011-03-13 02:06:40
11,function.b,a@example.org,New,2011-03-14 00:00:00
`;
  const { format, imported, skipped, notices } = await importFiles(site, { in: table });
  assert.deepEqual(
    { format, imported, skipped },
    { format: "phpnet-tables", imported: 1, skipped: { already_imported: 2 } },
  );
  assert.match(notices.join(), /without votes/);
  const { notes } = await site.page("function.b");
  assert.deepEqual(new Set(notes.map(({ id }) => id)), new Set([9, 11]));
  assert.doesNotMatch(JSON.stringify(notes), /a@example/);
});
