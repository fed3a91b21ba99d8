import { SLOTS } from "./features.ts";
import type { Passage } from "./passages.ts";

/** The margin of a passage with nothing known in it. Fixed, so lopsided examples cannot move it. */
const NO_EVIDENCE = -0.5;

const TYPICAL_FEATURES = 30;
/** How far an example may fall short rather than bend the weights: 1 / 2C in the usual terms. */
const SLACK = 0.5;
const ROUNDS = 6;
const LESSONS_PER_TURN = 256;

const EMPTY_PASSAGE: Passage = { firstToken: 0, endToken: 0, slots: [] };

/** The distinct features of some text, and what that text is. */
export interface Lesson {
  slots: number[];
  isSpam: boolean;
}

/** Gentler than scaling to unit length, so that one word alone is weak evidence. */
function scaleOf(slots: number[]): number {
  return 1 / Math.sqrt(Math.sqrt(Math.max(1, slots.length) * TYPICAL_FEATURES));
}

/** Learning aims for 1 or more on spam, and -1 or less on good text. */
function marginOf(weights: Float32Array, slots: number[]): number {
  let sum = 0;
  for (let at = 0; at < slots.length; at++) sum += weights[slots[at] ?? 0] ?? 0;
  return NO_EVIDENCE + sum * scaleOf(slots);
}

export function worstOf(
  weights: Float32Array,
  passages: Iterable<Passage>,
): { passage: Passage; margin: number } {
  let worst = { passage: EMPTY_PASSAGE, margin: -Infinity };
  for (const passage of passages) {
    const margin = marginOf(weights, passage.slots);
    if (margin > worst.margin) worst = { passage, margin };
  }
  return worst;
}

/** A feature's weight moves as freely as its squared naive Bayes log ratio: how one-sided it is. */
async function freedomOfSlots(lessons: Lesson[], turn: () => Promise<void>): Promise<Float32Array> {
  const spam = { lessons: 0, counts: new Uint32Array(SLOTS) };
  const good = { lessons: 0, counts: new Uint32Array(SLOTS) };
  for (const [index, { slots, isSpam }] of lessons.entries()) {
    const kind = isSpam ? spam : good;
    kind.lessons++;
    for (const slot of slots) kind.counts[slot] = (kind.counts[slot] ?? 0) + 1;
    if (index % LESSONS_PER_TURN === 0) await turn();
  }
  // Smoothing both rates by the same amount keeps a rare feature neutral when one kind is scarce.
  const smoothing = 2 / lessons.length;
  const freedom = new Float32Array(SLOTS);
  for (let slot = 0; slot < SLOTS; slot++) {
    const inSpam = (spam.counts[slot] ?? 0) / spam.lessons + smoothing;
    const inGood = (good.counts[slot] ?? 0) / good.lessons + smoothing;
    freedom[slot] = Math.log(inSpam / inGood) ** 2;
  }
  return freedom;
}

/**
 * A linear support vector machine with squared hinge loss, by dual coordinate descent. The lessons
 * must come well mixed, with some of each kind.
 */
export async function fitWeights(
  lessons: Lesson[],
  turn: () => Promise<void>,
): Promise<Float32Array> {
  const freedom = await freedomOfSlots(lessons, turn);
  const weights = new Float32Array(SLOTS);
  const pulls = new Float64Array(lessons.length);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, lesson] of lessons.entries()) {
      pulls[index] = learn(weights, freedom, lesson, pulls[index] ?? 0);
      if (index % LESSONS_PER_TURN === 0) await turn();
    }
  }
  return weights;
}

/** Solves for one lesson's pull on the weights with all others held still, and returns it. */
function learn(weights: Float32Array, freedom: Float32Array, lesson: Lesson, pull: number): number {
  const { slots, isSpam } = lesson;
  const side = isSpam ? 1 : -1;
  const shortfall = 1 - side * marginOf(weights, slots) - SLACK * pull;
  if (pull === 0 && shortfall <= 0) return 0;
  const scale = scaleOf(slots);
  let reach = 0;
  for (const slot of slots) reach += freedom[slot] ?? 0;
  const nextPull = Math.max(0, pull + shortfall / (reach * scale * scale + SLACK));
  const step = (nextPull - pull) * side * scale;
  for (const slot of slots) weights[slot] = (weights[slot] ?? 0) + step * (freedom[slot] ?? 0);
  return nextPull;
}
