import { execFile, execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { pagePaths } from "../../src/bundle/paths.ts";
import { filesUnder } from "../../src/system/files.ts";

const IDENTITY = ["-c", "user.name=test", "-c", "user.email=test@example.org"];

export const git = (folder, ...args) =>
  execFileSync("git", ["-C", folder, ...IDENTITY, ...args], {
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: 2 ** 28,
  }).trim();

/** For talking to a server in this process, which a blocking call would stop. */
export const gitAsync = (folder, ...args) => promisify(execFile)("git", ["-C", folder, ...args]);

export const published = (bundle, path) => git(bundle, "show", `main:${path}`);
export const manifestOf = (bundle) => JSON.parse(published(bundle, "manifest.json"));
export const publishedPage = (bundle, key) => JSON.parse(published(bundle, pagePaths(key).json));
export const publishedPaths = (bundle) =>
  git(bundle, "ls-tree", "-r", "--name-only", "main").split("\n");
export const commitCount = (bundle) => Number(git(bundle, "rev-list", "--count", "main"));
export const lastChanges = (bundle) =>
  git(bundle, "diff-tree", "-r", "--name-only", "main~", "main").split("\n");
export const filesOfPage = (key) => Object.values(pagePaths(key)).sort();

/** The content of every object, whether a branch reaches it or not. */
export const everyObject = (bundle) => git(bundle, "cat-file", "--batch-all-objects", "--batch");

export const mirroredPage = (dest, key) =>
  JSON.parse(readFileSync(join(dest, pagePaths(key).json), "utf8"));

export const contentsOf = (folder) =>
  Object.fromEntries(
    filesUnder(folder).map((path) => [path, readFileSync(join(folder, path), "utf8")]),
  );
