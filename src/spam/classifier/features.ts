import type { Tokens } from "./tokens.ts";

/** Raise this with any change to tokens, features, passages or scoring: stored models then lapse. */
export const FEATURES_VERSION = 1;

const SLOT_BITS = 18;
export const SLOTS = 2 ** SLOT_BITS;

const FRAGMENT_LENGTH = 5;
/** Beyond this a "word" is encoded data, whose fragments would only crowd the slots. */
const FRAGMENTS_PER_WORD = 24;

const FNV_OFFSET = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;
const GOLDEN_RATIO = 0x9e3779b1;
const FRAGMENT_SEED = 0x2545f491;
const WORD_EDGE = 0x20;
const ZERO = 0x30;
const NINE = 0x39;

/** The features of token `i` are in `slots`, from `offsets[i]` up to `offsets[i + 1]`. */
export interface Features {
  slots: Int32Array;
  offsets: Int32Array;
}

function mix(hash: number, value: number): number {
  return Math.imul(hash ^ value, FNV_PRIME);
}

function slotOf(hash: number): number {
  return Math.imul(hash ^ (hash >>> 15), GOLDEN_RATIO) >>> (32 - SLOT_BITS);
}

/** All digits read alike, because the shape of a number recurs and its value does not. */
function hashOf(text: string, from: number, to: number, seed: number): number {
  let hash = seed;
  for (let at = from; at < to; at++) {
    const code = text.charCodeAt(at);
    hash = mix(hash, code > ZERO && code <= NINE ? ZERO : code);
  }
  return hash;
}

/** Runs of characters, a word's edges counting as two more, match inflected and joined-up words. */
function fragmentHash(text: string, from: number, start: number, end: number): number {
  const to = from + FRAGMENT_LENGTH;
  const seed = from < start ? mix(FRAGMENT_SEED, WORD_EDGE) : FRAGMENT_SEED;
  const hash = hashOf(text, Math.max(from, start), Math.min(to, end), seed);
  return to > end ? mix(hash, WORD_EDGE) : hash;
}

/** Each token gives itself, the pair it forms with the token before, and its fragments. */
export function featuresOf({ text, starts, ends }: Tokens): Features {
  // A word has fewer fragments than characters.
  const slots = new Int32Array(2 * starts.length + text.length);
  const offsets = new Int32Array(starts.length + 1);
  let count = 0;
  let previous = 0;
  for (let token = 0; token < starts.length; token++) {
    const start = starts[token] ?? 0;
    const end = ends[token] ?? 0;
    const hash = hashOf(text, start, end, FNV_OFFSET);
    slots[count++] = slotOf(hash);
    slots[count++] = slotOf(mix(Math.imul(previous, GOLDEN_RATIO), hash));
    const lastFragment = Math.min(end + 1 - FRAGMENT_LENGTH, start + FRAGMENTS_PER_WORD);
    for (let from = start - 1; from <= lastFragment; from++) {
      slots[count++] = slotOf(fragmentHash(text, from, start, end));
    }
    offsets[token + 1] = count;
    previous = hash;
  }
  return { slots, offsets };
}
