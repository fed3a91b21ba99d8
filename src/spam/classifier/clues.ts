import { isWord } from "../../search/tokens.ts";
import type { Features } from "./features.ts";
import type { Passage } from "./passages.ts";
import { isUnspaced, type Tokens } from "./tokens.ts";

const CLUES = 3;
const CLUE_LENGTH = 40;

/** Without spaces a token is one character, which says little without the one before it. */
function wordAt({ text, starts, ends }: Tokens, token: number): string {
  const word = text.slice(starts[token], ends[token]);
  if (!isUnspaced(word) || ends[token - 1] !== starts[token]) return word;
  const before = text.slice(starts[token - 1], ends[token - 1]);
  return isUnspaced(before) ? before + word : word;
}

/** The words of a passage that point most to spam, heaviest first, in their normalised spelling. */
export function cluesIn(
  passage: Passage,
  tokens: Tokens,
  { slots, offsets }: Features,
  weights: Float32Array,
): string[] {
  const suspects: { word: string; weight: number }[] = [];
  for (let token = passage.firstToken; token < passage.endToken; token++) {
    const word = wordAt(tokens, token);
    const weight = slots
      .slice(offsets[token], offsets[token + 1])
      .reduce((sum, slot) => sum + (weights[slot] ?? 0), 0);
    if (weight > 0 && isWord(word)) suspects.push({ word, weight });
  }
  const words = suspects
    .sort((a, b) => b.weight - a.weight)
    .map(({ word }) => [...word].slice(0, CLUE_LENGTH).join(""));
  return [...new Set(words)].slice(0, CLUES);
}
