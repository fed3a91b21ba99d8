import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeModel, encodeModel, judge } from "../../src/spam/classifier/model.ts";
import { MIN_EXAMPLES_OF_EACH_KIND, train } from "../../src/spam/classifier/training.ts";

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
const model = await train(EXAMPLES);

test("there is no model until there are enough different examples of each kind", async () => {
  const enough = (texts) => texts.slice(0, MIN_EXAMPLES_OF_EACH_KIND);
  const tooFew = (texts) => enough(texts).slice(1);
  assert.equal(await train([]), undefined);
  assert.equal(await train(examplesOf(tooFew(SPAM), GOOD)), undefined);
  assert.equal(await train(examplesOf(SPAM, tooFew(GOOD))), undefined);
  assert.equal(await train(examplesOf([...tooFew(SPAM), ...tooFew(SPAM), " "], GOOD)), undefined);
  assert.ok(await train(examplesOf(enough(SPAM), enough(GOOD))));
});

test("new spam is told from new good notes, in prose, in code and without spaces", () => {
  for (const text of [PITCH, "在线赌场今天免费领取奖金"]) {
    const { isSpam, score } = judge(model, text);
    assert.ok(isSpam && score > 0.5 && score <= 1, text);
  }
  for (const text of [
    "The parser returns false if the offset is negative.",
    "if (!$rows) { return load($path); }",
    "这个模块在数组为空时需要初始化",
  ]) {
    const { isSpam, score, clues } = judge(model, text);
    assert.ok(!isSpam && score >= 0 && score < 0.5, text);
    assert.deepEqual(clues, []);
  }
});

test("a text with nothing known in it is not spam, even where most examples are", async () => {
  const muchSpam = combine(SPAM, ["wow", "hurry", "friends", "really", "yes", "deal"]);
  const lopsided = await train(examplesOf(muchSpam, GOOD));
  for (const text of ["", " \n", "\u200b", "\ud800", "🙂", "Ευχαριστώ πολύ"]) {
    assert.equal(judge(lopsided, text).isSpam, false);
  }
});

test("a little spam among many good notes is still learnt", async () => {
  const lopsided = await train(examplesOf(SPAM, combine(GOOD, GOOD)));
  assert.equal(judge(lopsided, PITCH).isSpam, true);
  assert.equal(judge(lopsided, "The cache throws after a restart.").isSpam, false);
});

test("the threshold rises where good notes resemble spam", async () => {
  const resembling = ["Cheap pills, order now", "Best casino, visit today", "Win big, click here"];
  const wary = await train(examplesOf(SPAM, [...GOOD, ...resembling]));
  assert.ok(wary.threshold > model.threshold);
});

test("clues are up to three different words of the text", () => {
  const { clues } = judge(model, `The array: ${PITCH}!!! Cheap, cheap.`);
  assert.equal(new Set(clues).size, 3);
  for (const clue of clues) assert.ok(PITCH.toLowerCase().split(/\W+/).includes(clue), clue);

  const unspaced = "在线赌场今天免费领取奖金";
  const pairs = judge(model, unspaced).clues;
  assert.ok(pairs.some((clue) => clue.length === 2));
  assert.ok(pairs.every((clue) => unspaced.includes(clue)));
});

test("case, styled letters and invisible characters change nothing", () => {
  const plain = judge(model, "cheap casino bonus click here");
  assert.ok(plain.isSpam);
  assert.deepEqual(judge(model, "ＣＨＥＡＰ 𝐜𝐚𝐬𝐢𝐧𝐨 bo\u200bn\u00adus Cli\ufe0fck here"), plain);
});

test("spam is seen after and inside a long good text", () => {
  const long = GOOD.join(" ").repeat(15);
  assert.equal(judge(model, long).isSpam, false);
  assert.equal(judge(model, `${long} ${PITCH}`).isSpam, true);
  assert.equal(judge(model, `${long} ${SPAM.slice(0, 5).join(" ")} ${long}`).isSpam, true);
});

test("odd texts of the greatest length get a score", () => {
  for (const unit of ["a", "!", "字", "\u0301\u0323", "\ufdfa"]) {
    const { score } = judge(model, unit.repeat(50_000 / unit.length));
    assert.ok(score >= 0 && score <= 1);
  }
});

test("neither the order of the examples nor copies of them change the model", async () => {
  const again = await train([...EXAMPLES.toReversed(), ...EXAMPLES.slice(0, 9)]);
  assert.ok(encodeModel(again).equals(encodeModel(model)));
});

test("training lets other work in", async () => {
  let turns = 0;
  const timer = setInterval(() => turns++, 1);
  await train(examplesOf(combine(SPAM, SPAM), combine(GOOD, GOOD)));
  clearInterval(timer);
  assert.ok(turns > 1);
});

test("a stored model judges the same, and holds no text", () => {
  const stored = encodeModel(model);
  const unaligned = Buffer.concat([Buffer.alloc(1), stored]).subarray(1);
  assert.deepEqual(judge(decodeModel(unaligned), PITCH), judge(model, PITCH));
  assert.equal(stored.includes("casino"), false);
});

test("a model of another version, or a damaged one, is not read", () => {
  const otherVersion = encodeModel(model);
  otherVersion[0]++;
  assert.equal(decodeModel(otherVersion), undefined);
  assert.equal(decodeModel(encodeModel(model).subarray(0, -1)), undefined);
  assert.equal(decodeModel(encodeModel(model).fill(0xff, 100, 120)), undefined);
  assert.equal(decodeModel(Buffer.alloc(0)), undefined);
});
