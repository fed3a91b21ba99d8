import assert from "node:assert/strict";
import { test } from "node:test";
import { createProgram } from "../../src/cli/main.ts";

test("the help lists every command in a group, the everyday ones first", () => {
  const { program } = createProgram();
  const [grouped] = program.helpInformation().split("Other commands:");
  const listed = [...grouped.matchAll(/^ {2}([a-z]+) +\S/gm)].map(([, name]) => name);
  assert.deepEqual(listed.toSorted(), program.commands.map((each) => each.name()).sort());
  assert.deepEqual(listed.slice(0, 2), ["init", "serve"]);
  assert.ok(listed.indexOf("pull") < listed.indexOf("ceremony"));
});
