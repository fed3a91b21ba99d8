import { createHash } from "node:crypto";
import { takingTurns } from "../../system/pause.ts";
import { featuresOf, SLOTS } from "./features.ts";
import type { Model } from "./model.ts";
import { partsOf } from "./parts.ts";
import { type Passage, passagesOf, wholeOf } from "./passages.ts";
import { SIGNS } from "./signs.ts";
import { fitWeights, type Lesson, marginOf, type Slots } from "./weights.ts";

/** The margins that learning aims for. Holding a good note is the worse mistake, so good texts aim further. */
const AIM = { spam: 1.1, good: -1.35 };
const SLACK = 0.05;
/** Enough for one example to turn the verdict on its own text. */
const FULL_SAY = 8;
const LEAST_SAY = { spam: 2, good: 1 };
/**
 * Spam that is called good is the usual wrong label, since nobody need have read it. So a good
 * example to which the starter gives more than this margin loses its say faster, and has no least.
 */
const DOUBTFUL = { margin: -0.2, fading: 0.7 };
/** Spam is learnt in full until it outnumbers the good examples by this many. */
const SPAM_UNMATCHED = 10;
/** A feature with this commonness moves half as readily as a rare one. */
const HALF_FREE_AT = 5;
/** It takes many examples to overrule a sign. */
const FREEDOM_OF_SIGNS = 0.015;
/** Bounds the time that one long example takes, and its say in the model. */
const PASSAGES_PER_EXAMPLE = 12;

export interface Example {
  text: string;
  isSpam: boolean;
  /** Whether a moderator judged this very note. Other labels come in bulk, and some are wrong. */
  isDecided?: boolean;
}

interface Sample extends Omit<Example, "text"> {
  digest: string;
  text: Slots;
  passages: Passage[];
}

/** Evenly spaced, with the first and the last. */
function someOf(passages: Passage[]): Passage[] {
  if (passages.length <= PASSAGES_PER_EXAMPLE) return passages;
  const step = (passages.length - 1) / (PASSAGES_PER_EXAMPLE - 1);
  const chosen = Array.from({ length: PASSAGES_PER_EXAMPLE }, (_, nth) => Math.round(nth * step));
  return passages.filter((_, index) => chosen.includes(index));
}

/** Without copies, and sorted by digest: a shuffle that does not depend on the order given. */
async function samplesOf(examples: Example[], turn: () => Promise<void>): Promise<Sample[]> {
  const samples = new Map<string, Sample>();
  for (const { text, isSpam, isDecided = false } of examples) {
    await turn();
    const digest = createHash("sha256").update(`${isSpam} ${isDecided} ${text}`).digest("hex");
    const features = featuresOf(partsOf(text));
    const { signs, slots } = features;
    // Every passage of a good text is good, but spam may have innocent parts: it is learnt whole.
    const passages = isSpam ? [wholeOf(features)] : someOf(passagesOf(features));
    if (slots.length > 0)
      samples.set(digest, { digest, isSpam, isDecided, text: { signs, slots }, passages });
  }
  return [...samples.values()].sort((a, b) => (a.digest < b.digest ? -1 : 1));
}

/** A lesson falls on a text's rare features, so that it says little about other texts. */
function freedomOf({ commonness }: Model): Float32Array {
  const freedom = new Float32Array(SLOTS).fill(1);
  for (let slot = 0; slot < SLOTS; slot++) {
    const common = commonness[slot] ?? 0;
    if (common > 0) freedom[slot] = HALF_FREE_AT / (HALF_FREE_AT + common);
  }
  return freedom.fill(FREEDOM_OF_SIGNS, 0, SIGNS.length);
}

function lessonsOf(samples: Sample[], starter: Model): Lesson[] {
  const spam = samples.filter(({ isSpam }) => isSpam).length;
  const good = samples.length - spam;
  // Otherwise a flood of spam would teach that the site's own language is spam.
  const slackOfSpam = SLACK * Math.max(1, spam / (good + SPAM_UNMATCHED));
  return samples.flatMap(({ text, passages, isSpam, isDecided }) => {
    const { aim, slack, least, peers } = isSpam
      ? { aim: AIM.spam, slack: slackOfSpam, least: LEAST_SAY.spam, peers: spam }
      : { aim: AIM.good, slack: SLACK, least: LEAST_SAY.good, peers: good };
    // Among many labels that came in bulk, a few wrong ones count for little.
    const usual = Math.max(least, FULL_SAY / Math.sqrt(peers));
    const isDoubtful =
      !isSpam && passages.some((each) => marginOf(starter.weights, text, each) > DOUBTFUL.margin);
    const inBulk = isDoubtful ? FULL_SAY / peers ** DOUBTFUL.fading : usual;
    const say = isDecided ? FULL_SAY : inBulk;
    return passages.map((passage) => ({ text, passage, aim, slack, say }));
  });
}

/** The starter, moved as far as a site's examples call for. There may be any number of either kind. */
export async function train(starter: Model, examples: Example[]): Promise<Model> {
  const turn = takingTurns();
  const lessons = lessonsOf(await samplesOf(examples, turn), starter);
  const weights = await fitWeights(starter.weights, freedomOf(starter), lessons, turn);
  return { ...starter, weights };
}
