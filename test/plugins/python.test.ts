// The Python plugins repeat some of our rules. They are read as text, so that no Python is needed.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pageId } from "../../src/bundle/page-id.ts";
import { pageKey } from "../../src/bundle/page-key.ts";
import * as paths from "../../src/bundle/paths.ts";
import { namedPage } from "../../src/bundle/placeholder.ts";
import { checkOptions } from "../../src/plugins/options.ts";
import { placeholderAttributes } from "../../src/plugins/page.ts";
import { PACKAGE_ROOT } from "../../src/system/package.ts";

const read = (tool: string): string =>
  readFileSync(join(PACKAGE_ROOT, `plugins/mirrornotes_${tool}.py`), "utf8");
const mkdocs = read("mkdocs");
const sphinx = read("sphinx");

function between(text: string, start: string, end: RegExp): string {
  assert.ok(text.includes(start), `The Python file lacks: ${start}`);
  return text.slice(text.indexOf(start) + start.length).split(end)[0] ?? "";
}

const tailOf = (text: string): string => between(text, "# From here to the end", /$/);
const shared = tailOf(mkdocs);

/** The raw strings of a compiled pattern, which mean the same in both languages. */
function patternOf(name: string): string {
  const strings = between(shared, `${name} = re.compile(`, /\)\n/).matchAll(/r"(.*)"/g);
  return [...strings].map(([, text]) => text).join("");
}

const OPTION_FORMS = [
  ...between(shared, "OPTION_FORMS = {", /^}/m).matchAll(/"(\w+)": \(r"(.*?)", .(.*).\),/g),
].map(([, name = "", pattern = "", remedy = ""]) => ({ name, pattern, remedy }));

function faultIn(options: Record<string, unknown>): string | undefined {
  try {
    checkOptions({ master: "https://notes.example.org", ...options });
    return undefined;
  } catch (error) {
    return String(error);
  }
}

test("the two Python files end in the same text", () => {
  assert.ok(shared.includes("def check_options"));
  assert.equal(tailOf(sphinx), shared);
});

test("each has the one line that the master fills in", () => {
  for (const file of [mkdocs, sphinx]) assert.equal(file.match(/^MASTER = ""$/gm)?.length, 1);
});

test("they take the options that the other plugins take", () => {
  const theirs = faultIn({ unknown: true })?.match(/only (.*)\.$/)?.[1];
  const ours = [...OPTION_FORMS.map(({ name }) => name), "search"];
  assert.deepEqual(ours.sort(), theirs?.split(", ").sort());
});

test("they refuse the same values, with the same remedy", () => {
  const key = `ed25519:${"a-_9".repeat(10)}xyz`;
  const values = ["https://example.org/notes/", "example.org", "/notes/", "", key, `${key}a`];
  for (const { name, pattern, remedy } of OPTION_FORMS) {
    for (const value of values) {
      const isTaken = new RegExp(`^(?:${pattern})$`).test(value);
      const fault = faultIn({ [name]: value });
      assert.equal(isTaken, fault === undefined, `${name}: "${value}"`);
      if (fault && value) assert.ok(fault.includes(remedy), fault);
    }
  }
});

test("they know which values the script takes for no key", () => {
  const unfilled = new RegExp(patternOf("UNFILLED"));
  const words = ["true", "false", "null", "undefined", "nil", "None", "NaN", "none", "guide/true"];
  const marks = ["[object Object]", "<no value>", "{{ id }}", "{% id", "a${", "<%", "<?", "a{b}"];
  for (const value of [...words, ...marks])
    assert.equal(unfilled.test(value), namedPage(value) === "", value);
});

test("they know which of the bundle's files come and go with notes", () => {
  const content = new RegExp(`^(?:${patternOf("CONTENT_PATH")})$`);
  const id = pageId("guide");
  const files = [
    ...Object.values(paths.pagePaths("guide")),
    ...Object.values(paths.filePaths(id + id, "png")).map(String),
    paths.countsPath(id),
    `${paths.PHPNET_FOLDER}/${id.slice(0, 2)}/${id.slice(0, 16)}`,
    paths.COUNTS_INDEX_PATH,
    paths.SCRIPT_PATH,
    "pages/index.html",
  ];
  for (const file of files) assert.equal(content.test(file), paths.isContentPath(file), file);
});

test("they take the same ending off a page's path", () => {
  const ending = new RegExp(between(shared, 'name = re.sub(r"', /"/));
  for (const path of ["a/index.html", "a/b.html", "a.htm", "a.php", "reindex.html", "a.md"])
    assert.equal(path.replace(ending, ""), pageKey(`/${path}`));
});

test("they write attributes that the other plugins write too", () => {
  const theirs = placeholderAttributes({ key: "guide", version: "2.1", language: "de" });
  const ours = between(shared, "attributes = {", /^ {4}}/m).match(/data-[\w-]+/g) ?? [];
  assert.equal(ours.length, 3);
  for (const name of ours) assert.ok(name in theirs, name);
});

test("they look for the script and a page's notes where the bundle has them", () => {
  assert.ok(shared.includes(`{master}${paths.SERVED_BUNDLE_PATH.slice(0, -1)}"`));
  assert.ok(shared.includes(`{self.bundle}${paths.SCRIPT_PATH}"`));
  assert.ok(shared.includes(`.hexdigest()[:${pageId("guide").length}]`));
  assert.ok(shared.includes(`/ "${paths.PAGES_FOLDER}" / page_id[:2] /`));
});
