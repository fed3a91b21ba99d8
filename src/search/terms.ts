import { isWord, tokensOf } from "./tokens.ts";

/** Each token of a search is one more list that the index has to read. */
const MOST_TOKENS = 16;

export interface Term {
  /** As it was typed, without its quotes. */
  text: string;
  tokens: string[];
}

/** What a stranger's search asks for: words, and phrases in double quotes. Punctuation alone is no term. */
export function termsOf(search: string): Term[] {
  const terms: Term[] = [];
  let room = MOST_TOKENS;
  for (const [word, phrase] of search.matchAll(/(?<!\S)"([^"]+)"(?!\S)|\S+/g)) {
    const text = phrase ?? word;
    const tokens = withoutOuterPunctuation(tokensOf(text)).slice(0, room);
    if (tokens.length > 0) terms.push({ text, tokens });
    room -= tokens.length;
  }
  return terms;
}

/** So that `strlen()` finds `strlen($text)`, and a question mark spoils nothing. */
function withoutOuterPunctuation(tokens: string[]): string[] {
  return tokens.slice(Math.max(0, tokens.findIndex(isWord)), tokens.findLastIndex(isWord) + 1);
}
