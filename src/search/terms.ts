import { tokensOf } from "./tokens.ts";

/** Each token of a search is one more list that the index has to read. */
const MOST_TOKENS = 16;
/** So that `strlen()` finds `strlen($text)`, and a question mark spoils nothing. */
const WITHOUT_OUTER_PUNCTUATION = /[\p{L}\p{N}](?:.*[\p{L}\p{N}\p{M}])?/su;

export interface Term {
  /** As it was typed, without the punctuation around it. */
  text: string;
  tokens: string[];
}

/** What a stranger's search asks for: words, and phrases in double quotes. Punctuation alone is no term. */
export function termsOf(search: string): Term[] {
  const terms: Term[] = [];
  let room = MOST_TOKENS;
  for (const [word, phrase] of search.matchAll(/(?<!\S)"([^"]+)"(?!\S)|\S+/g)) {
    const text = (phrase ?? word).match(WITHOUT_OUTER_PUNCTUATION)?.[0] ?? "";
    const tokens = tokensOf(text).slice(0, room);
    if (tokens.length > 0) terms.push({ text, tokens });
    room -= tokens.length;
  }
  return terms;
}

export function hasTerms(text: string, terms: Term[]): boolean {
  const spaced = (tokens: string[]): string => ` ${tokens.join(" ")} `;
  const whole = spaced(tokensOf(text));
  return terms.every(({ tokens }) => whole.includes(spaced(tokens)));
}
