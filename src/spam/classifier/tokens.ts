import { isWord } from "../../search/tokens.ts";

const UNSPACED_SCRIPT =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー]/u;

const UNKNOWN = 0;
const SPACE = 1;
const IN_WORD = 2;
const ALONE = 3;
/** Filled as characters are met: a regular expression for each one would be most of the cost. */
const roles = new Uint8Array(0x110000);

/** Token `i` is `text.slice(starts[i], ends[i])`. */
export interface Tokens {
  text: string;
  starts: number[];
  ends: number[];
}

export function isUnspaced(token: string): boolean {
  return UNSPACED_SCRIPT.test(token);
}

function findRole(character: string): number {
  if (/\s/.test(character)) return SPACE;
  return isWord(character) && !isUnspaced(character) ? IN_WORD : ALONE;
}

function roleOf(codePoint: number): number {
  if (roles[codePoint] === UNKNOWN) roles[codePoint] = findRole(String.fromCodePoint(codePoint));
  return roles[codePoint] ?? ALONE;
}

/** A token is a word, a symbol, or one character of a script that is written without spaces. */
export function tokenise(given: string): Tokens {
  const text = given.toLowerCase();
  const starts: number[] = [];
  const ends: number[] = [];
  let previous = SPACE;
  for (let at = 0; at < text.length; ) {
    const codePoint = text.codePointAt(at) ?? 0;
    const role = roleOf(codePoint);
    if (role !== IN_WORD || previous !== IN_WORD) {
      if (previous !== SPACE) ends.push(at);
      if (role !== SPACE) starts.push(at);
    }
    previous = role;
    at += codePoint > 0xffff ? 2 : 1;
  }
  if (previous !== SPACE) ends.push(text.length);
  return { text, starts, ends };
}

/** Without spaces a token is one character, which says little without the one before it. */
export function wordAt({ text, starts, ends }: Tokens, token: number): string {
  const word = text.slice(starts[token], ends[token]);
  if (!isUnspaced(word) || ends[token - 1] !== starts[token]) return word;
  const before = text.slice(starts[token - 1], ends[token - 1]);
  return isUnspaced(before) ? before + word : word;
}
