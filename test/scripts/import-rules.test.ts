import assert from "node:assert/strict";
import { test } from "node:test";
import { importFaults } from "../../scripts/import-rules.ts";

const faultsOf = (sources) => importFaults(new Map(Object.entries(sources))).join("\n");

test("imports that point down pass", () => {
  assert.equal(faultsOf({ "notes/a.ts": 'import { b } from "../ledger/b.ts";' }), "");
});

for (const [fault, sources] of [
  [/may not import notes/, { "ledger/a.ts": 'import type { B } from "../notes/b.ts";' }],
  [/may not import web/, { "notes/a.ts": 'await import("../web/b.ts");' }],
  [/may not import render/, { "mirror/a.ts": 'import "../render/b.ts";' }],
  [/may not import system/, { "client/a.ts": 'import "../system/b.ts";' }],
  [/may not import SQLite/, { "mirror/a.ts": 'import Sqlite from "better-sqlite3";' }],
  [/no row/, { "utils/a.ts": "" }],
  [/A cycle/, { "notes/a.ts": 'import "./b.ts";', "notes/b.ts": 'import "./a.ts";' }],
]) {
  test(`the import check reports "${fault.source}"`, () => assert.match(faultsOf(sources), fault));
}
