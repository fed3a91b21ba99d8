import { slotOfWord } from "./features.ts";
import type { Model } from "./model.ts";
import type { Parts } from "./parts.ts";
import { isUnspaced, tokenise, wordAt } from "./tokens.ts";

/** A word in this many of a thousand good texts could be about anything. */
const COMMON = 15;
/** "Caching" and "cached" are the same word by their first letters. */
const STEM_LENGTH = 4;
/** A text with fewer telling words has no topic to compare. */
const FEWEST_STEMS = 4;
const MOST_STEMS = 40;
const SHARED_BY_CHANCE = 1 / 8;

/** The beginnings of the words that tell what a text is about. None if it has too few. */
export function topicOf({ commonness }: Model, { prose, code }: Parts): string[] {
  const tokens = tokenise(`${prose} ${code}`);
  const stems = new Set<string>();
  for (let token = 0; token < tokens.starts.length && stems.size < MOST_STEMS; token++) {
    const word = wordAt(tokens, token);
    const isLongEnough = word.length >= (isUnspaced(word) ? 2 : 3);
    if (isLongEnough && (commonness[slotOfWord(word)] ?? 0) < COMMON)
      stems.add(word.slice(0, STEM_LENGTH));
  }
  return stems.size < FEWEST_STEMS ? [] : [...stems];
}

function beginsWord(stem: string, text: string): boolean {
  let at = text.indexOf(stem);
  while (at > 0 && /[a-z]/.test(text.charAt(at - 1))) at = text.indexOf(stem, at + 1);
  return at >= 0;
}

/** Whether the text has no more of the topic's stems than any text might. */
export function isApartFrom(topic: string[], text: string): boolean {
  const lower = text.toLowerCase();
  return topic.filter((stem) => beginsWord(stem, lower)).length <= topic.length * SHARED_BY_CHANCE;
}
