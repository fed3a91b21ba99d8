import { createHash } from "node:crypto";
import { takingTurns } from "../../system/pause.ts";
import { featuresOf, SLOTS } from "./features.ts";
import type { Model } from "./model.ts";
import { type Passage, passagesOf } from "./passages.ts";
import { tokenise } from "./tokens.ts";
import { fitWeights, type Lesson, worstOf } from "./weights.ts";

/** Different texts: copies of one count once. */
export const MIN_EXAMPLES_OF_EACH_KIND = 25;

const FOLDS = 5;
/** Bounds the time and memory that one long example takes, and its say in the model. */
const PASSAGES_PER_EXAMPLE = 12;
/** However clean the good examples are, holding a note takes some evidence. */
const LOWEST_THRESHOLD = -0.1;

export interface Example {
  text: string;
  isSpam: boolean;
}

interface Sample {
  digest: string;
  isSpam: boolean;
  passages: Passage[];
  lessons: Lesson[];
}

/** Evenly spaced, with the first and the last. */
function someOf(passages: Passage[]): Passage[] {
  if (passages.length <= PASSAGES_PER_EXAMPLE) return passages;
  const step = (passages.length - 1) / (PASSAGES_PER_EXAMPLE - 1);
  const chosen = Array.from({ length: PASSAGES_PER_EXAMPLE }, (_, nth) => Math.round(nth * step));
  return passages.filter((_, index) => chosen.includes(index));
}

/** Every passage of a good text is good, but spam may have innocent parts: it is learnt whole. */
function lessonsOf(passages: Passage[], isSpam: boolean): Lesson[] {
  if (!isSpam) return passages.map(({ slots }) => ({ slots, isSpam }));
  return [{ slots: [...new Set(passages.flatMap(({ slots }) => slots))], isSpam }];
}

/** Without copies, and sorted by digest: a shuffle that does not depend on the order given. */
async function samplesOf(examples: Example[], turn: () => Promise<void>): Promise<Sample[]> {
  const samples = new Map<string, Sample>();
  for (const { text, isSpam } of examples) {
    await turn();
    const tokens = tokenise(text);
    if (tokens.starts.length === 0) continue;
    const digest = createHash("sha256").update(`${isSpam} ${tokens.text}`, "utf16le").digest("hex");
    if (samples.has(digest)) continue;
    const passages = someOf([...passagesOf(featuresOf(tokens))]);
    samples.set(digest, { digest, isSpam, passages, lessons: lessonsOf(passages, isSpam) });
  }
  return [...samples.values()].sort((a, b) => (a.digest < b.digest ? -1 : 1));
}

/**
 * The mean of the highest √n / 2 margins of n good examples, which is steadier than a quantile.
 * It holds a smaller share as examples grow: roughly 0.7% of 700, and 0.2% of 7,000.
 */
function thresholdAbove(goodMargins: number[]): number {
  const count = Math.ceil(Math.sqrt(goodMargins.length) / 2);
  const highest = goodMargins.toSorted((a, b) => b - a).slice(0, count);
  return Math.max(LOWEST_THRESHOLD, highest.reduce((sum, margin) => sum + margin) / count);
}

/**
 * Fits once for each fold, leaving that fold out. The model is the mean of the fits, and its
 * threshold comes from how each scored the good examples it had not seen.
 */
export async function train(examples: Example[]): Promise<Model | undefined> {
  const turn = takingTurns();
  const samples = await samplesOf(examples, turn);
  const spam = samples.filter(({ isSpam }) => isSpam);
  const good = samples.filter(({ isSpam }) => !isSpam);
  if (Math.min(spam.length, good.length) < MIN_EXAMPLES_OF_EACH_KIND) return undefined;

  const mean = new Float32Array(SLOTS);
  const goodMargins: number[] = [];
  for (let fold = 0; fold < FOLDS; fold++) {
    const inFold = (_: Sample, index: number) => index % FOLDS === fold;
    const leftOut = new Set([...spam.filter(inFold), ...good.filter(inFold)]);
    const lessons: Lesson[] = [];
    for (const sample of samples) {
      if (!leftOut.has(sample)) lessons.push(...sample.lessons);
    }
    const weights = await fitWeights(lessons, turn);
    for (const { passages } of good.filter(inFold)) {
      goodMargins.push(worstOf(weights, passages).margin);
      await turn();
    }
    weights.forEach((weight, slot) => {
      mean[slot] = (mean[slot] ?? 0) + weight / FOLDS;
    });
  }
  return { weights: mean, threshold: thresholdAbove(goodMargins) };
}
