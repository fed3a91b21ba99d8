import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { pagePaths } from "../src/bundle/paths.ts";
import { PACKAGE_ROOT } from "../src/system/package.ts";
import { published } from "./support/bundle.ts";
import { scratch } from "./support/master.ts";

test("the packed package publishes with its declared dependencies alone", (t) => {
  const folder = scratch(t);
  const run = (cwd, program, ...args) =>
    execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" }).trim();
  const archive = run(PACKAGE_ROOT, "npm", "pack", "--silent", "--pack-destination", folder);
  run(folder, "tar", "xzf", archive);
  const { dependencies, bin } = JSON.parse(readFileSync(join(folder, "package/package.json")));
  for (const name of Object.keys(dependencies)) {
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(PACKAGE_ROOT, "node_modules", name), link);
  }
  const mirrornotes = (...args) => run(folder, join(folder, "package", bin.mirrornotes), ...args);
  mirrornotes("init");
  mirrornotes("note", "add", "a", "--text", "```js\nreturn\n```");
  mirrornotes("publish");
  const bundle = join(folder, "data/master/bundle.git");
  assert.match(published(bundle, pagePaths("a").standalone), /1 note.*hljs-keyword/s);
});
