import { engine } from "../../../render/markdown-engine.ts";
import { cleanText, htmlToMarkdown } from "./convert.ts";
import { BLOCK_TAGS, isFormatting, TAG, VOID_TAGS } from "./tags.ts";

interface Span {
  name: string;
  start: number;
  end: number;
}

const ALL_HTML = /^<(p|div)[\s>]/i;
const CODE_SPAN_OR_ESCAPE = /\\[<`]|(?<!`)(`+)(?!`)(?:(?!\n\n).)*?(?<!`)\1(?!`)/gs;

/**
 * Markdown for a source that allowed HTML in its Markdown, which a note would show as text.
 * Whole elements are converted. Code, and a tag that is only mentioned, stay as they are.
 */
export function mixedToMarkdown(given: string, base?: string): string {
  const text = withoutOuterSpace(cleanText(given));
  if (text.search(TAG) === -1) return text;
  if (ALL_HTML.test(text) && text.endsWith(">")) return htmlToMarkdown(text, { base });
  let written = "";
  let done = 0;
  for (const { name, start, end } of outermostElements(withCodeMasked(text))) {
    written += text.slice(done, start) + convert(name, text.slice(start, end), base);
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
  if (BLOCK_TAGS.has(name) || /^`{3,}.*\n/.test(markdown)) return `\n\n${markdown}\n\n`;
  const before = /^<[^>]*>\s/.test(html) ? " " : "";
  const after = /\s<[^<]*>$/.test(html) ? " " : "";
  return before + markdown + after;
}

/** The same text, with a dot for each character of code. */
function withCodeMasked(text: string): string {
  const mask = (code: string) => ".".repeat(code.length);
  const lines = text.split("\n");
  for (const { type, map } of engine.parse(text, {})) {
    if (!map || (type !== "fence" && type !== "code_block")) continue;
    for (let index = map[0]; index < map[1]; index += 1) {
      const line = lines[index] ?? "";
      // The indented last line of a `<pre>` only looks like a block of Markdown.
      if (type === "fence" || !line.endsWith("</pre>")) lines[index] = mask(line);
    }
  }
  return lines.join("\n").replace(CODE_SPAN_OR_ESCAPE, mask);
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
