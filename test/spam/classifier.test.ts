import assert from "node:assert/strict";
import { test } from "node:test";
import { suspicionsOf } from "../../src/spam/classifier/judgement.ts";
import { decodeModel, encodeModel } from "../../src/spam/classifier/model.ts";
import { shippedStarter } from "../../src/spam/classifier/starter.ts";
import { train } from "../../src/spam/classifier/training.ts";

const combine = (starts, ends) => starts.flatMap((start) => ends.map((end) => `${start} ${end}`));

const SPAM = [
  ...combine(
    [
      "Buy cheap watches",
      "Best casino bonus",
      "Cheap pills online",
      "Win big jackpots",
      "Fast loans",
    ],
    [
      "at our shop",
      "visit today",
      "click here now",
      "with free shipping",
      "limited offer",
      "order now",
    ],
  ),
  ...combine(["便宜手表", "在线赌场", "快速贷款"], ["欢迎点击购买", "免费领取奖金", "今天优惠"]),
];
const GOOD = [
  ...combine(
    [
      "This function returns false",
      "The parser throws",
      "The cache is cleared",
      "The index resets",
      "A warning appears",
    ],
    [
      "when the array is empty.",
      "if the file is missing.",
      "after a restart.",
      "on a negative offset.",
      "since version 2.",
      "in strict mode.",
    ],
  ),
  ...combine(
    ["$rows = load($path);", "let size = items.length;"],
    ["return null;", "if (!ok) { retry(); }"],
  ),
  ...combine(
    ["这个函数", "解析器", "缓存模块"],
    ["在数组为空时返回错误", "需要先初始化", "不支持负数"],
  ),
];
const examplesOf = (spam, good) => [
  ...spam.map((text) => ({ text, isSpam: true })),
  ...good.map((text) => ({ text, isSpam: false })),
];
const EXAMPLES = examplesOf(SPAM, GOOD);
const PITCH = "Cheap casino bonus, click here now to order watches with free shipping";
const starter = shippedStarter();
const model = await train(starter, EXAMPLES);
const holds = (judge, text) => suspicionsOf(judge, text).length > 0;
const linked = (label) => `<a href="https://shop.test/">${label}</a>`;

test("new spam is told from new good notes, in prose, in code and without spaces", () => {
  for (const text of [PITCH, "在线赌场今天免费领取奖金"]) assert.ok(holds(model, text), text);
  for (const text of [
    "The parser returns false if the offset is negative.",
    "if (!$rows) { return load($path); }",
    "这个模块在数组为空时需要初始化",
  ])
    assert.ok(!holds(model, text), text);
});

test("one example of spam is enough for its near copies, and says nothing about other notes", async () => {
  const spam = "Zorblax tonic restores your garden gnomes overnight, ask for Mortimer";
  const nearCopy = "Zorblax tonic restores all your garden gnomes overnight! Ask for Mortimer";
  const taught = await train(starter, examplesOf([spam], []));
  assert.deepEqual([holds(starter, nearCopy), holds(taught, nearCopy)], [false, true]);
  for (const text of GOOD) assert.ok(!holds(taught, text), text);
});

test("a link's host is learnt", async () => {
  const taught = await train(starter, examplesOf(["https://zorblax.test/a"], []));
  assert.ok(holds(taught, "https://www.zorblax.test/b"));
  assert.ok(!holds(taught, "https://tools.test/a"));
});

test("one good example clears its near copies, and other spam is still held", async () => {
  const alarm = `The flag is explained in ${linked("the upstream manual")}, under quoting.`;
  const nearCopy = `That flag is explained in ${linked("the upstream manual")} under quoting`;
  const taught = await train(starter, examplesOf([], [alarm]));
  assert.deepEqual([holds(starter, nearCopy), holds(taught, nearCopy)], [true, false]);
  assert.ok(holds(taught, '<a href="https://roofs.test">roofers in Austin</a>'));
});

test("some spam among the good examples does not blind it", async () => {
  const mislabelled = SPAM.slice(0, 10).map(linked);
  const misled = await train(
    starter,
    examplesOf([], [...combine(GOOD, GOOD.slice(0, 8)), ...mislabelled]),
  );
  assert.ok(holds(misled, '<a href="https://roofs.test">roofers in Austin</a>'));
});

test("a flood of spam does not make it hold plain notes, or those with nothing known in them", async () => {
  const flood = combine(SPAM, ["wow", "hurry", "this is the thing", "thanks", "yes", "it helped"]);
  const lopsided = await train(starter, examplesOf(flood, []));
  for (const text of [
    "",
    " \n",
    "\u200b",
    "\ud800",
    "🙂",
    "Ευχαριστώ πολύ",
    "Thanks, it helped",
    ...GOOD,
  ])
    assert.ok(!holds(lopsided, text), text);
});

test("the reason names up to three words of the text", () => {
  const cluesOf = (text) =>
    suspicionsOf(model, text)
      .join()
      .match(/(?<=[( ]")[^"]+/g) ?? [];
  const clues = cluesOf(`The array: ${PITCH}!!! Cheap, cheap.`);
  assert.equal(new Set(clues).size, 3);
  for (const clue of clues) assert.ok(PITCH.toLowerCase().split(/\W+/).includes(clue), clue);

  const unspaced = "在线赌场今天免费领取奖金";
  const pairs = cluesOf(unspaced);
  assert.ok(pairs.some((clue) => clue.length === 2));
  assert.ok(pairs.every((clue) => unspaced.includes(clue)));
});

test("case, styled letters and invisible characters change nothing", () => {
  const plain = suspicionsOf(model, "cheap casino bonus click here now");
  assert.notDeepEqual(plain, []);
  assert.deepEqual(
    suspicionsOf(model, "ＣＨＥＡＰ 𝐜𝐚𝐬𝐢𝐧𝐨 bo\u200bn\u00adus Cli\ufe0fck here now"),
    plain,
  );
});

test("spam is seen after and inside a long good text", () => {
  const long = GOOD.join(" ").repeat(15);
  const more = GOOD.join(" ").replaceAll("e", "a");
  assert.ok(!holds(model, long));
  assert.ok(holds(model, `${long} ${PITCH}`));
  assert.ok(holds(model, `${long} ${SPAM.slice(0, 12).join(" ")} ${more}`));
});

test("odd texts of the greatest length are judged", () => {
  for (const unit of ["a", "字", "\u0301\u0323", "<?", "```a", "<a href=", "[url=", "](http://"])
    assert.ok(!holds(starter, unit.repeat(50_000 / unit.length)), unit);
});

test("neither the order of the examples nor copies of them change the model", async () => {
  const again = await train(starter, [...EXAMPLES.toReversed(), ...EXAMPLES.slice(0, 9)]);
  assert.ok(encodeModel(again).equals(encodeModel(model)));
});

test("training lets other work in", async () => {
  let turns = 0;
  const timer = setInterval(() => turns++, 1);
  await train(starter, examplesOf(combine(SPAM, SPAM), GOOD));
  clearInterval(timer);
  assert.ok(turns > 1);
});

test("a stored model judges the same, and holds no text", () => {
  const stored = encodeModel(model);
  const unaligned = Buffer.concat([Buffer.alloc(1), stored]).subarray(1);
  assert.deepEqual(suspicionsOf(decodeModel(unaligned), PITCH), suspicionsOf(model, PITCH));
  assert.equal(stored.includes("casino"), false);
});

test("a model of another version, or a damaged one, is not read", () => {
  const stored = encodeModel(model);
  const otherVersion = Buffer.from(stored).fill(1, 0, 1);
  assert.equal(decodeModel(otherVersion), undefined);
  assert.equal(decodeModel(stored.subarray(0, -4)), undefined);
  assert.equal(decodeModel(Buffer.from(stored).fill(0xff, 100, 400)), undefined);
  assert.equal(decodeModel(Buffer.alloc(0)), undefined);
});
