import assert from "node:assert/strict";
import { test } from "node:test";
import { sketchOf } from "../../src/writers/sketch.ts";
import { type KnownPage, successorFinder } from "../../src/writers/successors.ts";

/** Words that no other topic has. */
function about(topic: string, length = 300): string {
  return Array.from({ length }, (_, index) => `${topic}${index}`).join(" ");
}

function scanned(page: string, text: string, title = ""): KnownPage {
  return { page, title, sketch: sketchOf(text) };
}

const unscanned = (page: string): KnownPage => ({ page, title: "", sketch: null });
const OTHERS = [..."abcdefghijkl"].map((topic) => scanned(`other/${topic}`, about(topic)));
const successorOf = (gone: KnownPage, ...pages: KnownPage[]) =>
  successorFinder([...OTHERS, ...pages])(gone);
const NEW_BY_TEXT = { page: "new", because: "text" };

test("a sketch has one size, and ignores case, punctuation and spacing", () => {
  for (const text of ["", "Hi", about("long", 5000)]) assert.equal(sketchOf(text).length, 256);
  assert.deepEqual(sketchOf("Run it,\n  then wait."), sketchOf("run it then wait"));
});

test("a page is found by its text after every sixth word changed", () => {
  const edited = about("cache").replace(/(\S+ ){5}\S+/g, (six) => `${six}x`);
  assert.deepEqual(
    successorOf(scanned("old", about("cache")), scanned("new", edited)),
    NEW_BY_TEXT,
  );
});

test("a page is found inside one five times as long", () => {
  const merged = scanned("new", `${about("rest", 1200)} ${about("cache")}`);
  assert.deepEqual(successorOf(scanned("old", about("cache")), merged), NEW_BY_TEXT);
});

test("Chinese text is found after an edit", () => {
  const text = "安装之前请先确认系统已经具备所需的运行环境然后下载最新的版本并解压到任意目录";
  const edited = scanned("new", `注意${text.replace("最新", "稳定")}`);
  assert.deepEqual(successorOf(scanned("old", text), edited), NEW_BY_TEXT);
});

test("a text of two words is found, and an empty one matches nothing", () => {
  assert.deepEqual(successorOf(scanned("old", "Buy now"), scanned("new", "Buy now")), NEW_BY_TEXT);
  assert.equal(successorOf(scanned("old", ""), scanned("new", "")), undefined);
});

test("boilerplate makes no match, even between two pages that hold little else", () => {
  const framed = (topic: string, length: number) =>
    scanned(topic, `${about("menu", 200)} ${about(topic, length)}`);
  const find = successorFinder([
    ...[..."abcdefghijkl"].map((topic) => framed(topic, 1000)),
    framed("stub", 5),
  ]);
  assert.equal(find(framed("gone", 5)), undefined);
  assert.equal(find({ ...framed("c", 1000), page: "gone" })?.page, "c");
});

test("of several copies, the one in the same folder is suggested, or else none", () => {
  const copies = ["v1/install", "v2/setup"].map((page) => scanned(page, about("install")));
  assert.equal(successorOf(scanned("v2/start", about("install")), ...copies)?.page, "v2/setup");
  assert.equal(successorOf(scanned("v3/start", about("install")), ...copies), undefined);
});

test("a rewritten page is found by its title, unless that could be any page's", () => {
  const rewritten = (title: string) =>
    successorOf(scanned("old", about("before"), title), scanned("new", about("after"), title));
  assert.deepEqual(rewritten("Caching pages | Acme"), { page: "new", because: "title" });
  for (const title of ["", "Overview", "Options | Acme"]) assert.equal(rewritten(title), undefined);
});

test("the same name is no match where the texts share nothing", () => {
  const gone = scanned("redis/options", about("redis"));
  assert.equal(successorOf(gone, scanned("mail/options", about("mail"))), undefined);
});

const KEYS: [gone: string, existing: string[], expected: string | undefined][] = [
  ["guide/install", ["start/install"], "start/install"],
  ["guide/Getting_Started", ["guide/01-getting-started"], "guide/01-getting-started"],
  ["old/redis/setup", ["new/redis/setup", "new/mail/setup"], "new/redis/setup"],
  ["old/redis/overview", ["new/redis/overview"], "new/redis/overview"],
  ["guide/colour-themes", ["guide/color-themes"], "guide/color-themes"],
  ["指南/安装", ["入门/安装"], "入门/安装"],
  ["redis/setup", ["mail/setup", "queue/setup"], undefined],
  ["redis/index", ["mail/index", "index"], undefined],
  ["redis/overview", ["mail/overview"], undefined],
  ["releases/version12", ["releases/version13"], undefined],
  ["guide/install", ["guide/uninstall"], undefined],
  ["function.sinh", ["function.sin"], undefined],
];

for (const [gone, existing, expected] of KEYS) {
  test(`by its key alone, ${gone} leads to ${expected ?? "nothing"} among ${existing}`, () => {
    const successor = successorOf(unscanned(gone), ...existing.map(unscanned));
    assert.deepEqual(successor, expected && { page: expected, because: "name" });
  });
}
