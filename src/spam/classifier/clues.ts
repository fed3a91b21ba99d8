import { isWord } from "../../search/tokens.ts";
import { type Features, slotOfWord } from "./features.ts";
import type { Model } from "./model.ts";
import type { Passage } from "./passages.ts";
import { wordAt } from "./tokens.ts";

const CLUES = 3;
const CLUE_LENGTH = 40;
/** Words as common as "this" and "your" may weigh much, but tell a moderator nothing. */
const TOO_COMMON = 100;

/** The words of a passage that point most to spam, heaviest first, in their normalised spelling. */
export function cluesIn(
  { weights, commonness }: Model,
  { slots, tokens, offsets }: Features,
  { from, to }: Passage,
): string[] {
  const suspects: { word: string; weight: number }[] = [];
  for (const [token, offset] of offsets.slice(0, -1).entries()) {
    if (offset < from || offset >= to) continue;
    const word = wordAt(tokens, token);
    const weight = slots
      .slice(offset, offsets[token + 1])
      .reduce((sum, slot) => sum + (weights[slot] ?? 0), 0);
    if (weight > 0 && isWord(word) && (commonness[slotOfWord(word)] ?? 0) < TOO_COMMON)
      suspects.push({ word, weight });
  }
  const words = suspects
    .sort((a, b) => b.weight - a.weight)
    .map(({ word }) => [...word].slice(0, CLUE_LENGTH).join(""));
  return [...new Set(words)].slice(0, CLUES);
}
