import { decodeHTML } from "entities/decode";
import { literally } from "../bundle/page-pattern.ts";

const LENGTH = 220;
/** How much is shown ahead of a word that was searched for. */
const LEAD = 60;
const LONGEST_WORD = 30;

const CODE_BLOCK = /<(pre|code) class="mn-code".*?<\/\1>/gs;
const BLOCK_END = /<(?:br|hr|\/(?:p|pre|li|h\d|blockquote|td|th|div))\b[^>]*>/g;

/** Plain text, in pieces that are or are not one of the words that were searched for. */
export type Excerpt = { text: string; isMatch: boolean }[];

/** A few lines of a rendered note: its start, or the place where the first of `words` stands. */
export function excerptOfHtml(html: string, words: string[] = []): Excerpt {
  if (words.length === 0) return [{ text: passageAt(proseOf(html), 0), isMatch: false }];
  const whole = textOf(html);
  const anyWord = new RegExp(`(${words.map(literally).join("|")})`, "i");
  const found = whole.search(anyWord);
  return passageAt(whole, found > LENGTH - LEAD ? found - LEAD : 0)
    .split(anyWord)
    .map((text, index) => ({ text, isMatch: index % 2 === 1 }));
}

/** Code reads badly on one line, so it is left out wherever the note has anything else. */
function proseOf(html: string): string {
  const prose = textOf(html.replace(CODE_BLOCK, " […] "));
  return /\p{L}/u.test(prose) ? prose : textOf(html);
}

function textOf(html: string): string {
  const text = decodeHTML(html.replace(BLOCK_END, " ").replace(/<[^>]*>/g, ""));
  return text.replace(/\s+/g, " ").trim();
}

function passageAt(whole: string, from: number): string {
  const start = from === 0 ? 0 : breakNear(whole, from);
  const end = breakNear(whole, start + LENGTH);
  return `${start > 0 ? "…" : ""}${whole.slice(start, end).trim()}${end < whole.length ? "…" : ""}`;
}

/** At a space if there is one just ahead of `index`, and never inside a character. */
function breakNear(text: string, index: number): number {
  if (index >= text.length) return text.length;
  const space = text.lastIndexOf(" ", index);
  if (space > index - LONGEST_WORD) return space;
  return /[\udc00-\udfff]/.test(text.charAt(index)) ? index - 1 : index;
}
