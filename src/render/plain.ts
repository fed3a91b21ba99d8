import { newHighlighter } from "./highlight.ts";
import { engine, escapeHtml, LINK_REL } from "./markdown-engine.ts";
import { splitPhpBlocks } from "./php-blocks.ts";

/** Lines that are indented, in columns, or short and end like code: they need a fixed width. */
const SHAPED_LINE = /^(\t| {2})|\S(\t| {4})|^.{0,120}[;{}] *$/m;

/**
 * Text exactly as it was typed: the element's text content is the note. It is a `pre`, so it keeps
 * its shape where there is no style sheet, as in a feed reader.
 */
export function renderPlain(given: string): string {
  const stretches = splitPhpBlocks(given.replace(/\r\n?/g, "\n"));
  const highlight = newHighlighter();
  const html = stretches.map(({ text, isPhp }, index) => {
    if (!isPhp) return prose(text);
    if (
      !text.includes("\n") &&
      !standsAlone(stretches[index - 1]?.text, stretches[index + 1]?.text)
    ) {
      return `<code dir="ltr">${highlight(text, "php")}</code>`;
    }
    // A box ends its own line. Left outside, the line break after it would show as an empty line.
    const next = stretches[index + 1];
    const lineEnd = next?.text.match(/^[ \t]*\n/)?.[0] ?? "";
    if (next) next.text = next.text.slice(lineEnd.length);
    return `<code class="mn-code" dir="ltr" tabindex="0">${highlight(text, "php")}${lineEnd}</code>`;
  });
  return `<pre class="mn-plain" dir="auto">${html.join("")}</pre>`;
}

function standsAlone(before = "", after = ""): boolean {
  const restOfLine = before.slice(before.lastIndexOf("\n") + 1) + after.split("\n", 1)[0];
  return restOfLine.trim() === "";
}

function prose(text: string): string {
  const paragraphs = text.split(/(?<=\n\n)(?!\n)/).filter((paragraph) => paragraph !== "");
  // Each is in a span also because HTML drops a line break that directly follows <pre>.
  return paragraphs
    .map((paragraph) => {
      const open = SHAPED_LINE.test(paragraph) ? '<span class="mn-fixed">' : "<span>";
      return `${open}${withLinks(paragraph)}</span>`;
    })
    .join("");
}

function withLinks(text: string): string {
  let html = "";
  let position = 0;
  for (const { index, lastIndex, url } of engine.linkify.match(text) ?? []) {
    const href = engine.normalizeLink(url);
    if (!engine.validateLink(href)) continue;
    const label = escapeHtml(text.slice(index, lastIndex));
    html += escapeHtml(text.slice(position, index));
    html += `<a href="${escapeHtml(href)}" rel="${LINK_REL}">${label}</a>`;
    position = lastIndex;
  }
  return html + escapeHtml(text.slice(position));
}
