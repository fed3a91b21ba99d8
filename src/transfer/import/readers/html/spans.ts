import { BLOCK_TAGS, type Tag, VOID_TAGS } from "./tags.ts";

/** A stretch of HTML within Markdown. A wrapper is one tag of an element that holds Markdown. */
export interface Span {
  kind: "block" | "inline" | "break" | "wrapper";
  start: number;
  end: number;
}

const WRAPPERS = new Set(["details", "div", "section", "center"]);
/** This is HTML that was laid out, though Markdown would take it for code. */
const INDENTED_TAG = /^\n+[ \t]+</;
const WORD_END = /[\p{L}\p{N})]/u;
const WORD_START = /[\p{L}\p{N}]/u;

/** The outermost whole elements of a text. `masked` is the same with its code masked. */
export function spansOf(tags: Tag[], text: string, masked: string): Span[] {
  const spans: Span[] = [];
  const wrappers = new Set<Tag>();
  let emptyLine = 0;
  for (const tag of tags) {
    const { name, start, isEnd, partner } = tag;
    if (start < (spans.at(-1)?.end ?? 0)) continue;
    if (emptyLine !== -1 && emptyLine <= start) emptyLine = masked.indexOf("\n\n", start);
    // After an empty line, Markdown goes on even inside an element.
    const hasEmptyLine = emptyLine !== -1 && emptyLine < (partner?.start ?? 0);
    const mayWrap = partner && WRAPPERS.has(name) && hasEmptyLine;
    if (
      wrappers.has(tag) ||
      (mayWrap && !INDENTED_TAG.test(text.slice(emptyLine, emptyLine + 80)))
    ) {
      spans.push({ kind: "wrapper", start, end: tag.end });
      wrappers.add(partner ?? tag);
    } else if (!isEnd && (partner || VOID_TAGS.has(name))) {
      const { end } = VOID_TAGS.has(name) ? tag : (partner ?? tag);
      if (name === "br") spans.push({ kind: "break", start, end });
      else if (BLOCK_TAGS.has(name)) spans.push({ kind: "block", start, end });
      else addInline(spans, start, end, masked);
    }
  }
  return spans;
}

/** How an element is written depends on what touches it, so that is converted with it. */
function addInline(spans: Span[], from: number, to: number, masked: string): void {
  const start = WORD_END.test(masked.charAt(from - 1)) ? from - 1 : from;
  const end = WORD_START.test(masked.charAt(to)) ? to + 1 : to;
  const last = spans.at(-1);
  if (last?.kind === "inline" && last.end >= start) last.end = end;
  else spans.push({ kind: "inline", start, end });
}

/** Whether a text is HTML from end to end, rather than Markdown that starts and ends with some. */
export function isAllHtml(text: string, tags: Tag[], spans: Span[]): boolean {
  if (!/^<(p|div)[\s>]/i.test(text) || !text.endsWith(">")) return false;
  const hasLooseEnds = tags.some(({ name, partner }) => {
    return !partner && BLOCK_TAGS.has(name) && !VOID_TAGS.has(name);
  });
  const between = spans.map(({ end }, index) => text.slice(end, spans[index + 1]?.start));
  return hasLooseEnds || !between.some((part) => /^(```|~~~)|\]\(|\*\*/m.test(part));
}
