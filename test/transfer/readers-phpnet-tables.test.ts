import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { isPhpNetTables } from "../../src/transfer/import/readers/phpnet-tables/detect.ts";
import { readPhpNetTables } from "../../src/transfer/import/readers/phpnet-tables/read.ts";
import { readWith } from "./read-with.ts";
import { fieldsOf, sample } from "./reading.ts";

const TIME = "2010-03-14 09:30:00";
const NEVER = "0000-00-00 00:00:00";
const TEXT = `  it's "é"; -- (a),\n\tC:\\new /*`;
const IN_SQL = String.raw`'  it\'s \"é\"; -- (a),\n\tC:\\new /*'`;
const NOTE = `(7,'function.a','Zoë',${IN_SQL},'${TIME}',NULL,NULL,0,0,'${NEVER}')`;
const VOTES = [1, 1, 0].map((vote, id) => [id, 7, 0, 0, TIME, vote]);
const VOTES_IN_SQL = `INSERT INTO votes VALUES ${VOTES.map((row) => `('${row.join("','")}')`)};\n`;
const DUMP = `-- MySQL dump 10.13
/*!40101 SET NAMES utf8mb4 */;
DROP TABLE IF EXISTS \`sites\`;
INSERT INTO \`sites\` VALUES ('; INSERT INTO note VALUES (1)');
INSERT INTO \`note\` VALUES ${NOTE};
${VOTES_IN_SQL}-- Dump completed on 2021-04-07
`;
const lines = (separator, rows) => rows.map((row) => `${row.join(separator)}\n`).join("");
const VOTES_HEADER = ["id", "note_id", "ip", "hostip", "ts", "vote"];

const read = (t, content) => readWith(readPhpNetTables, t, content);
const insert = (columns, ...rows) => `INSERT INTO note (${columns}) VALUES (${rows.join("),(")});`;

test("phpnet-table.csv gives one note in plain text, as it was typed", async (t) => {
  const { entries, notices } = await read(t, sample("phpnet-table.csv"));
  const note = {
    id: 501,
    page: "function.strpos",
    author: "Reader 1",
    date: "2010-03-14T09:30",
    text: "# check first\nif ($a * 2 * $b) __init__();",
    markup: "plain",
    status: "visible",
    leftOver: { unused: [], likeStatus: [] },
  };
  assert.deepEqual(fieldsOf(entries, Object.keys(note)), [note]);
  assert.match(notices.join(), /no rows of the table votes/);
});

test("a dump and a table are recognised, but not other notes that speak of SQL", () => {
  const inputs = [DUMP, sample("phpnet-table.csv"), `page,text\na,"\n${VOTES_IN_SQL}"`];
  assert.deepEqual(inputs.map(isPhpNetTables), [true, true, false]);
});

const escaped = (lineEnd) => `  it's "é"; -- (a),\\${lineEnd}\\tC:\\\\new /*`;
for (const [form, content] of Object.entries({
  "a dump without column names": DUMP,
  "a packed dump": gzipSync(DUMP),
  "a dump in Windows-1252 with CRLF": Buffer.from(DUMP.replaceAll("\n", "\r\n"), "latin1"),
  "a dump whose table has another order": `${VOTES_IN_SQL}
    CREATE TABLE IF NOT EXISTS note (ts datetime, id int(9), sect enum('a','b'), user text,
      \`note\` text, PRIMARY KEY (id, sect)) ENGINE=MyISAM;
    REPLACE INTO note VALUES ('${TIME}', 7, 'function.a', _binary 'Zoë', 0x${Buffer.from(TEXT).toString("hex")});`,
  "a dump with column names, over several lines": `${VOTES_IN_SQL}
    insert into php.note (id, sect, user, note, ts) values # the first
    (7, "function.a", 'Zoë', '${TEXT.replace("'", "''").replace("\\", "\\\\")}', '${TIME}')
    on duplicate key update ts = values(ts);`,
  "the folder of mysqldump --tab": {
    "note.sql": "DROP TABLE IF EXISTS `note`;",
    "note.txt": lines("\t", [
      [7, "function.a", "Zoë", escaped("\n"), TIME, "\\N", "\\N", 0, 0, NEVER],
    ]),
    "votes.txt": lines("\t", VOTES),
  },
  "a folder from mysql --batch": {
    a: lines("\t", [VOTES_HEADER, ...VOTES]),
    b: `id\tsect\tuser\tnote\tts\tstatus\n7\tfunction.a\tZoë\t${escaped("n")}\t${TIME}\tNULL\n`,
  },
  "a folder from a spreadsheet": {
    "note.tsv": `id\tsect\tuser\tnote\tts\r\n7\tfunction.a\tZoë\t"${TEXT.replaceAll('"', '""')}"\t14/03/2010 09:30\r\n`,
    "votes.csv": lines(";", [VOTES_HEADER, ...VOTES]),
  },
})) {
  test(`${form} gives the note with its id and votes`, async (t) => {
    const { entries, notices } = await read(t, content);
    const note = {
      id: 7,
      page: "function.a",
      author: "Zoë",
      date: "2010-03-14T09:30",
      text: TEXT,
      status: "visible",
      up: 2,
      down: 1,
      leftOver: { unused: [], likeStatus: [] },
    };
    assert.deepEqual(fieldsOf(entries, Object.keys(note)), [note]);
    assert.deepEqual(notices, []);
  });
}

test("an author is named as php.net shows them, and their email address is kept apart", async (t) => {
  const users = ["'a.b@example.org'", "'user@example.com'", "NULL", "'O&#39;Reader'"];
  const rows = users.map((user) => `'a', 'Text', ${user}`);
  const { entries } = await read(t, insert("sect, note, user", ...rows));
  assert.deepEqual(fieldsOf(entries, ["author", "email"]), [
    { author: "a dot b at example dot org", email: "a.b@example.org" },
    { author: null, email: null },
    { author: null, email: null },
    { author: "O'Reader", email: null },
  ]);
});

test("a note with any status is pending, and one marked as removed is removed", async (t) => {
  const rows = ["NULL, 0", "'na', 0", "'approved', 0", "NULL, 1"].map(
    (end) => `'a', 'Text', ${end}`,
  );
  const { entries } = await read(t, insert("sect, note, status, removed", ...rows));
  assert.deepEqual(
    entries.map(({ status }) => status),
    ["visible", "pending", "pending", "removed"],
  );
});

test("a faulty row is skipped with its reason, and the others are read", async (t) => {
  const rows = ["1, 'a', 'Text'", "2, 'a', 'Text', NOW()", "'x', 'a', 'Text', NULL"];
  const more = ["4, 'a', 'Text', 'soon'", "5, '', 'Text', NULL", `6, 'a', 'Text', '${NEVER}'`];
  const votes = "INSERT INTO votes (note_id, vote) VALUES (6, 2), (99, 1);";
  const { entries, notices } = await read(
    t,
    insert("id, sect, note, ts", ...rows, ...more) + votes,
  );
  assert.deepEqual(
    entries.map(({ reason, id }) => reason ?? id),
    ["bad_fields", "bad_fields", "bad_votes", "bad_id", "bad_time", "bad_page", 6],
  );
  assert.match(notices.join(), /votes for notes that it lacks/);
});

test("a dump that is cut short is refused, or named if the cut is between statements", async (t) => {
  for (const end of ["it\\'s", ",NULL", ";\nINSERT INTO votes"])
    await assert.rejects(read(t, DUMP.slice(0, DUMP.indexOf(end))), /ends inside a statement/);
  const { notices } = await read(t, DUMP.slice(0, DUMP.indexOf("-- Dump completed")));
  assert.match(notices.join(), /may be cut short/);
});

test("an input without the table note is refused", async (t) => {
  await assert.rejects(read(t, VOTES_IN_SQL), /no rows of php.net's table note/);
  await assert.rejects(read(t, "1,a,b,c\n"), /no header that names the columns/);
});
