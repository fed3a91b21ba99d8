import { type Features, SLOTS } from "./features.ts";

const PASSAGE_TOKENS = 32;
const CLOSING_TOKENS = 16;

/** A text is judged by its worst passage, so that good text around spam does not hide it. */
export interface Passage {
  firstToken: number;
  endToken: number;
  /** Each feature once: repeating a word adds nothing. */
  slots: number[];
}

/** All zeros between calls. */
const seen = new Uint8Array(SLOTS);

function passageOf(features: Features, firstToken: number, endToken: number): Passage {
  const slots: number[] = [];
  const end = features.offsets[endToken] ?? 0;
  for (let at = features.offsets[firstToken] ?? 0; at < end; at++) {
    const slot = features.slots[at] ?? 0;
    if (seen[slot] === 0) slots.push(slot);
    seen[slot] = 1;
  }
  for (const slot of slots) seen[slot] = 0;
  return { firstToken, endToken, slots };
}

/** Passages overlap by half. The closing words, where spam is tacked on, also stand alone. */
export function* passagesOf(features: Features): Generator<Passage> {
  const tokens = features.offsets.length - 1;
  for (let first = 0; first + PASSAGE_TOKENS < tokens; first += PASSAGE_TOKENS / 2) {
    yield passageOf(features, first, first + PASSAGE_TOKENS);
  }
  yield passageOf(features, Math.max(0, tokens - PASSAGE_TOKENS), tokens);
  if (tokens > PASSAGE_TOKENS) yield passageOf(features, tokens - CLOSING_TOKENS, tokens);
}
