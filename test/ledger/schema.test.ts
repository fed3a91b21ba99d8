import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Ledger } from "../../src/ledger/ledger.ts";
import { buildSchema } from "../../src/ledger/schema.ts";
import { SCHEMA } from "../../src/master.ts";
import { refuses, scratch } from "../support/master.ts";

const open = (path, migrations) => new Ledger(path, { ...SCHEMA, migrations }, Date.now);
const followedBy = (...scripts) => [
  ...SCHEMA.migrations,
  ...scripts.map((sql, index) => ({ version: SCHEMA.migrations.length + index + 1, sql })),
];
const tablesOf = (ledger) => {
  const sql = ledger.db.column("SELECT sql FROM sqlite_schema ORDER BY name");
  ledger.close();
  return sql;
};

test("a database of any earlier version migrates to the same tables as a new one", (t) => {
  const folder = scratch(t);
  const fresh = tablesOf(open(join(folder, "fresh.db"), SCHEMA.migrations));
  for (const { version } of SCHEMA.migrations) {
    const path = join(folder, `${version}.db`);
    open(path, SCHEMA.migrations.slice(0, version)).close();
    assert.deepEqual(tablesOf(open(path, SCHEMA.migrations)), fresh);
  }
});

test("a migration that fails takes those before it back with it", (t) => {
  const path = join(scratch(t), "ledger.db");
  const before = tablesOf(open(path, SCHEMA.migrations));
  assert.throws(() => open(path, followedBy("CREATE TABLE later (x)", "NOT SQL")), /syntax/);
  assert.deepEqual(tablesOf(open(path, SCHEMA.migrations)), before);
});

test("a database from a newer release is refused, and not a byte of it changes", async (t) => {
  const path = join(scratch(t), "ledger.db");
  open(path, followedBy("CREATE TABLE later (x)")).close();
  const before = readFileSync(path);
  await refuses(() => open(path, SCHEMA.migrations), "newer_format", /newer release/);
  assert.deepEqual(readFileSync(path), before);
});

test("a file that is no database is named as damaged", async (t) => {
  const path = join(scratch(t), "ledger.db");
  writeFileSync(path, "not a database ".repeat(100));
  await refuses(() => open(path, SCHEMA.migrations), "damaged", /ledger\.db is damaged/);
});

test("migrations with a gap in their numbers are a programming error", () => {
  const migrations = [{ version: 3, derivedTables: [], sql: "" }];
  assert.throws(() => buildSchema({ migrations, events: [], hooks: [] }), /numbered/);
});
