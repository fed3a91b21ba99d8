// These libraries fail our tests, even behind our parser and with 130 to 170 lines to adapt them:
// - turndown 7.2 leaves marks that show as text: `<b>Note:</b>text` reads "**Note:**text".
//   It changes the text of 134 of the tests' 5,000 random inputs.
// - node-html-markdown 2.0 changes 802 of them, and loses the first number of a list.
// - hast-util-to-mdast 10.1 with mdast-util-to-markdown 2.2 changes none, and fails only on the
//   Markdown itself, which people go on to edit: it writes `**Note:**&#x74;ext` for the above,
//   and `\#include \<map>` where no escape is needed.

import { withPlainLineEnds } from "../text.ts";
import { heading, list, quote, table } from "./blocks.ts";
import { codeBlock, codeIn } from "./code.ts";
import { Flow } from "./flow.ts";
import { draftCounter, requireConvertible } from "./limits.ts";
import type { Style } from "./line.ts";
import { keptTarget } from "./links.ts";
import { GAP, inPlainForms } from "./plain-forms.ts";
import { cellsOf } from "./table-cells.ts";
import { BLOCK_TAGS, CODE_TAGS } from "./tags.ts";
import { addEmbedded, addHiddenTarget, EMBEDDING_TAGS } from "./targets.ts";
import { type HtmlElement, type HtmlNode, isElement, parseHtml } from "./tree.ts";

interface HtmlOptions {
  /** The page's URL, for relative links. */
  base?: string;
  /** Whether a line end is a break. By default it is where the text has no `<p>` or `<br>`. */
  keepLines?: boolean;
}

interface Context extends HtmlOptions {
  style: Style;
}

const MARKS = new Map(
  Object.entries({
    "**": "b strong mark",
    "*": "i em ins u dfn var",
    "~~": "s del strike",
  }).flatMap(([mark, names]) => names.split(" ").map((name) => [name, mark])),
);

/** Markdown that a note shows as a browser showed this HTML. */
export function htmlToMarkdown(html: string, options: HtmlOptions = {}): string {
  requireConvertible(html);
  const { base, keepLines = !/<(p|br)[\s/>]/i.test(html) } = options;
  // A control character may also come as an entity, so the result is cleaned too.
  const nodes = inPlainForms(parseHtml(cleanText(html).replace(/&#(0*13|x0*d);/gi, "")));
  return cleanText(blocksOf(nodes, { base, keepLines, style: { marks: [] } }).join("\n\n"));
}

/** With one kind of line end, and without the control characters that old databases hold. */
export function cleanText(text: string): string {
  return withPlainLineEnds(text).replace(/(?![\t\n])[\p{Cc}\p{Cs}]/gu, "");
}

function blocksOf(nodes: HtmlNode[], context: Context): string[] {
  const flow = new Flow();
  addNodes(flow, nodes, context);
  return flow.finish();
}

function addNodes(flow: Flow, nodes: HtmlNode[], context: Context): void {
  let afterBreak = false;
  for (const node of nodes) {
    if (isElement(node)) addElement(flow, node, context);
    else addText(flow, afterBreak ? node.replace(/^[ \t]*\n/, "") : node, context);
    afterBreak = isElement(node) && node.name === "br";
  }
}

function addText(flow: Flow, text: string, { keepLines, style }: Context): void {
  for (const [index, line] of (keepLines ? text.split("\n") : [text]).entries()) {
    if (index > 0) flow.endLine();
    flow.addText(line, style);
  }
}

function addElement(flow: Flow, element: HtmlElement, context: Context): void {
  const { name, children } = element;
  const block = blockOf(element, context);
  if (block !== undefined) {
    flow.addBlock(block);
  } else if (name === "br") {
    flow.endLine();
  } else if (name === GAP.name) {
    flow.addGap();
  } else if (name === "a") {
    addLink(flow, element, context);
  } else if (EMBEDDING_TAGS.has(name)) {
    addEmbedded(flow, element, context.style, context.base);
    addNodes(flow, children, context);
  } else if (CODE_TAGS.has(name)) {
    addCode(flow, element, context);
  } else if (BLOCK_TAGS.has(name)) {
    flow.endParagraph();
    addNodes(flow, children, context);
    flow.endParagraph();
  } else {
    addNodes(flow, children, { ...context, style: styleInside(name, context.style) });
  }
}

function styleInside(name: string, style: Style): Style {
  const mark = MARKS.get(name);
  return mark && !style.marks.includes(mark) ? { ...style, marks: [...style.marks, mark] } : style;
}

function addLink(flow: Flow, element: HtmlElement, context: Context): void {
  const style = { ...context.style, href: keptTarget(element.attributes.href, context.base) };
  const before = flow.visibleTexts;
  addNodes(flow, element.children, { ...context, style });
  addHiddenTarget(flow, element, style, flow.visibleTexts > before);
}

/** People put whole programs in `<code>` without `<pre>`. */
function addCode(flow: Flow, element: HtmlElement, { style }: Context): void {
  const code = codeIn(element);
  if (code.trim().includes("\n")) {
    flow.addBlock(codeBlock(element));
    return;
  }
  if (/^\s/.test(code)) flow.addText(" ", style);
  flow.addText(code.trim(), { ...style, isCode: true });
  if (/\s$/.test(code)) flow.addText(" ", style);
}

function blockOf(element: HtmlElement, context: Context): string | undefined {
  const { name, attributes, children } = element;
  if (name === "pre") return codeBlock(element);
  if (name === "hr") return "***";
  if (name === "blockquote") return quote(blocksOf(children, context));
  if (/^(ul|menu|dir)$/.test(name)) return list(itemsOf(children, context), undefined);
  if (name === "ol") {
    const start = /^\d{1,6}$/.test(attributes.start ?? "") ? Number(attributes.start) : 1;
    return list(itemsOf(children, context), start);
  }
  if (!/^(h[1-6]|table)$/.test(name)) return undefined;
  // What one line cannot hold goes on as ordinary blocks.
  if (!fitsOnLines(children)) return undefined;
  if (name !== "table") return heading(Number(name[1]), lineOf(children, context));
  const rows = cellsOf(children);
  const counted = draftCounter();
  return rows && table(rows.map((cells) => cells.map((cell) => counted(lineOf([cell], context)))));
}

function itemsOf(nodes: HtmlNode[], context: Context): string[][] {
  const items: HtmlNode[][] = [];
  for (const node of nodes) {
    const last = items.at(-1);
    if (last && !(isElement(node) && node.name === "li")) last.push(node);
    else items.push([node]);
  }
  const counted = draftCounter();
  return items
    .map((item) => blocksOf(item, context).map(counted))
    .filter((blocks) => blocks.length > 0);
}

function lineOf(nodes: HtmlNode[], context: Context): string {
  return blocksOf(nodes, context).join(" ").replaceAll("\n", " ");
}

function fitsOnLines(nodes: HtmlNode[]): boolean {
  return nodes.filter(isElement).every((element) => {
    if (CODE_TAGS.has(element.name)) return !codeIn(element).trim().includes("\n");
    const isBlock = /^(pre|hr|blockquote|ul|ol|menu|dir|table|h\d)$/.test(element.name);
    return !isBlock && fitsOnLines(element.children);
  });
}
