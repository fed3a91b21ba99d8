import { cluesIn } from "./clues.ts";
import { FEATURES_VERSION, featuresOf, SLOTS } from "./features.ts";
import { passagesOf } from "./passages.ts";
import { tokenise } from "./tokens.ts";
import { worstOf } from "./weights.ts";

/** Spreads the usual margins, a unit or so either side of the threshold, over most of 0 to 1. */
const SCORE_STEEPNESS = 3;

const THRESHOLD_AT = 4;
const WEIGHTS_AT = 12;
const WEIGHT_BYTES = Float32Array.BYTES_PER_ELEMENT;
const ENCODED_BYTES = WEIGHTS_AT + SLOTS * WEIGHT_BYTES;

/** Weights belong to hashed features, so a model holds no text. */
export interface Model {
  weights: Float32Array;
  /** A text with a passage whose margin is above this is spam. */
  threshold: number;
}

export interface Judgement {
  isSpam: boolean;
  /** From 0 to 1, with the threshold at 0.5. It ranks texts, and is not a probability. */
  score: number;
  /** Up to three words of the text that weighed most. Empty unless it is spam. */
  clues: string[];
}

export function judge({ weights, threshold }: Model, text: string): Judgement {
  const tokens = tokenise(text);
  const features = featuresOf(tokens);
  const { passage, margin } = worstOf(weights, passagesOf(features));
  const isSpam = margin > threshold;
  return {
    isSpam,
    score: 1 / (1 + Math.exp(SCORE_STEEPNESS * (threshold - margin))),
    clues: isSpam ? cluesIn(passage, tokens, features, weights) : [],
  };
}

/** The version of the features, the threshold, then the weights, all little-endian. */
export function encodeModel({ weights, threshold }: Model): Buffer {
  const buffer = Buffer.alloc(ENCODED_BYTES);
  buffer.writeUInt32LE(FEATURES_VERSION);
  buffer.writeDoubleLE(threshold, THRESHOLD_AT);
  weights.forEach((weight, slot) => {
    buffer.writeFloatLE(weight, WEIGHTS_AT + slot * WEIGHT_BYTES);
  });
  return buffer;
}

/** Undefined for another version of the features, or bytes that are no model: train again. */
export function decodeModel(buffer: Buffer): Model | undefined {
  if (buffer.length !== ENCODED_BYTES || buffer.readUInt32LE() !== FEATURES_VERSION)
    return undefined;
  const threshold = buffer.readDoubleLE(THRESHOLD_AT);
  const weights = new Float32Array(SLOTS).map((_, slot) =>
    buffer.readFloatLE(WEIGHTS_AT + slot * WEIGHT_BYTES),
  );
  if (!Number.isFinite(threshold) || !weights.every(Number.isFinite)) return undefined;
  return { weights, threshold };
}
