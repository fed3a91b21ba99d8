import type { StateBlock, Token } from "markdown-it";
import { engine } from "../../../../render/markdown-engine.ts";
import { IMPORT_LIMITS, tooMany } from "../../limits.ts";
import { cleanText, htmlToMarkdown } from "./convert.ts";
import { requireConvertible, requireRoomFor } from "./limits.ts";
import { BLOCK_TAGS, isFormatting, TAG, VOID_TAGS } from "./tags.ts";

interface Span {
  name: string;
  start: number;
  end: number;
}

const ALL_HTML = /^<(p|div)[\s>]/i;
const BACKTICKS_OR_ESCAPE = /\\<|\\?`+/g;

/**
 * Markdown for a source that allowed HTML in its Markdown, which a note would show as text.
 * Whole elements are converted. Code, and a tag that is only mentioned, stay as they are.
 */
export function mixedToMarkdown(given: string, base?: string): string {
  requireConvertible(given);
  const text = withoutOuterSpace(cleanText(given));
  if (text.search(TAG) === -1) return text;
  if (ALL_HTML.test(text) && text.endsWith(">")) return htmlToMarkdown(text, { base });
  let written = "";
  let done = 0;
  for (const { name, start, end } of outermostElements(withCodeMasked(text))) {
    written += text.slice(done, start) + convert(name, text.slice(start, end), base);
    requireRoomFor(written.length);
    done = name === "br" && text[end] === "\n" ? end + 1 : end;
  }
  return withoutOuterSpace(written + text.slice(done));
}

/** Four spaces at the start make a block of code, and stay. */
function withoutOuterSpace(text: string): string {
  return /^\n*( {4}|\t)/.test(text) ? text.replace(/^\n+/, "").trimEnd() : text.trim();
}

function convert(name: string, html: string, base: string | undefined): string {
  if (name === "br") return "\n";
  const markdown = htmlToMarkdown(html, { base });
  if (BLOCK_TAGS.has(name) || /^```.*\n/.test(markdown)) return `\n\n${markdown}\n\n`;
  const before = /^<[^>]*>\s/.test(html) ? " " : "";
  const after = /\s<[^<]*>$/.test(html) ? " " : "";
  return before + markdown + after;
}

/** The same text, with a dot for each character of code. */
function withCodeMasked(text: string): string {
  const lines = text.split("\n");
  for (const { type, map } of blocksIn(text)) {
    if (!map || (type !== "fence" && type !== "code_block")) continue;
    for (let index = map[0]; index < map[1]; index += 1) {
      const line = lines[index] ?? "";
      // The indented last line of a `<pre>` only looks like a block of Markdown.
      if (type === "fence" || !line.endsWith("</pre>")) lines[index] = mask(line);
    }
  }
  return lines.join("\n").split("\n\n").map(withSpansMasked).join("\n\n");
}

function mask(code: string): string {
  return ".".repeat(code.length);
}

function withSpansMasked(paragraph: string): string {
  // This tells at once whether a run of backticks is closed, without a search for each of them.
  const lastOfLength = new Map<number, number>();
  for (const { 0: run, index } of paragraph.matchAll(/`+/g)) lastOfLength.set(run.length, index);

  let masked = "";
  let opening: string | undefined;
  for (const { 0: sign, index } of paragraph.matchAll(BACKTICKS_OR_ESCAPE)) {
    if (opening !== undefined) {
      if (sign !== opening && sign !== `\\${opening}`) continue;
      masked += mask(paragraph.slice(masked.length, index + sign.length));
      opening = undefined;
    } else if (sign.startsWith("\\")) {
      masked += `${paragraph.slice(masked.length, index)}..`;
    } else if ((lastOfLength.get(sign.length) ?? 0) > index) {
      masked += paragraph.slice(masked.length, index);
      opening = sign;
    }
  }
  return masked + paragraph.slice(masked.length);
}

/** Counts its tokens, since a table or a deep list makes far more of them than it has characters. */
class CountingState extends engine.block.State {
  override push(...given: Parameters<StateBlock["push"]>): Token {
    const { markupSigns } = IMPORT_LIMITS;
    if (this.tokens.length >= markupSigns) throw tooMany("signs of markup", markupSigns);
    return super.push(...given);
  }
}

function blocksIn(text: string): Token[] {
  const state = new CountingState(text, engine, {}, []);
  engine.block.tokenize(state, state.line, state.lineMax);
  return state.tokens;
}

function outermostElements(text: string): Span[] {
  const starts = new Map<string, number[]>();
  const spans: Span[] = [];
  for (const { 0: tag, 1: slash, 2: written = "", index } of text.matchAll(TAG)) {
    const name = written.toLowerCase();
    if (!isFormatting(name) || /^<img>$/i.test(tag)) continue;
    const open = starts.get(name) ?? [];
    starts.set(name, open);
    if (!slash) open.push(index);
    const start = slash || VOID_TAGS.has(name) ? open.pop() : undefined;
    if (start === undefined) continue;
    while ((spans.at(-1)?.start ?? -1) > start) spans.pop();
    if ((spans.at(-1)?.end ?? 0) <= start) spans.push({ name, start, end: index + tag.length });
  }
  return spans;
}
