import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { EVENTS } from "../../src/all-events.ts";
import { filesUnder } from "../../src/system/files.ts";
import { PACKAGE_ROOT } from "../../src/system/package.ts";
import { newSite, refuses, scratch, writeFiles } from "../support/master.ts";

const SOURCE = join(PACKAGE_ROOT, "src");

test("the ledger knows every event that the source defines", () => {
  const definitions = filesUnder(SOURCE).flatMap(
    (path) => readFileSync(join(SOURCE, path), "utf8").match(/defineEvent\(\{/g) ?? [],
  );
  assert.equal(
    EVENTS.size,
    definitions.length,
    "an event is not exported, or its file is not in src/all-events.ts",
  );
});

test("the compiler takes an event only with a sentence, and an undo or a reason for none", (t) => {
  const folder = scratch(t);
  const eventWith = (fields) => `
    import { defineEvent } from ${JSON.stringify(join(SOURCE, "core/events.ts"))};
    import { noteErased } from ${JSON.stringify(join(SOURCE, "notes/status.ts"))};
    defineEvent({ name: "a.b", schema: noteErased.schema, derive() {}, ${fields} });`;
  const compilerOptions = {
    noEmit: true,
    rewriteRelativeImportExtensions: false,
    allowImportingTsExtensions: true,
    rootDir: "/",
    typeRoots: [join(PACKAGE_ROOT, "node_modules/@types")],
  };
  writeFiles(folder, {
    "tsconfig.json": JSON.stringify({
      extends: join(PACKAGE_ROOT, "tsconfig.json"),
      compilerOptions,
      include: ["*.mts"],
    }),
    "with-undo.mts": eventWith('sentence: () => "", undo() {}'),
    "with-reason.mts": eventWith('sentence: () => "", noUndo: "it is final"'),
    "without-either.mts": eventWith('sentence: () => ""'),
    "without-sentence.mts": eventWith("undo() {}"),
  });
  const tsc = join(PACKAGE_ROOT, "node_modules/typescript/bin/tsc");
  const { stdout } = spawnSync(process.execPath, [tsc], { cwd: folder, encoding: "utf8" });
  assert.deepEqual(stdout.match(/^\S+(?=\(\d)/gm), ["without-either.mts", "without-sentence.mts"]);
});

test("the refusal of an undo gives the event's reason", async (t) => {
  const site = await newSite(t);
  const { action } = await site.do("group add", { name: "staff" });
  await refuses(site.do("undo", { action, yes: true }), "conflict", /a group cannot be deleted/);
});
