import { linkTarget } from "./links.ts";
import { type HtmlElement, type HtmlNode, isElement } from "./tree.ts";

const LINE_TAGS = new Set(["p", "div", "li", "tr"]);
const LANGUAGE_CLASS = /(?:\blang(?:uage)?-|\bbrush: ?)([\w+#-]+)/;

/** The code in an element as it was typed, without the tags that highlighted or linked it. */
export function codeIn({ children }: HtmlElement): string {
  const parts = children.map((node, index) => codeOfNode(node, children[index - 1]));
  return parts.join("").replaceAll("\u00a0", " ");
}

function codeOfNode(node: HtmlNode, before: HtmlNode | undefined): string {
  if (!isElement(node)) {
    const followsBreak = before !== undefined && isElement(before) && before.name === "br";
    return followsBreak ? node.replace(/^\n/, "") : node;
  }
  if (node.name === "br") return "\n";
  const code = codeIn(node);
  if (LINE_TAGS.has(node.name)) return code.endsWith("\n") ? code : `${code}\n`;
  // Disqus shortens the text of a URL that it has linked.
  const target = node.name === "a" ? linkTarget(node.attributes.href) : undefined;
  return code.endsWith("...") && target?.includes(code.slice(0, -3)) ? target : code;
}

export function codeBlock(element: HtmlElement): string {
  const code = codeIn(element).replace(/^\n+/, "").trimEnd();
  if (code === "") return "";
  const fence = "`".repeat(Math.max(3, longestBackticks(code) + 1));
  return `${fence}${languageOf(element)}\n${code}\n${fence}`;
}

export function codeSpan(code: string): string {
  const ticks = "`".repeat(longestBackticks(code) + 1);
  const padding = code.startsWith("`") || code.endsWith("`") ? " " : "";
  return ticks + padding + code + padding + ticks;
}

function longestBackticks(code: string): number {
  return (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
}

function languageOf(element: HtmlElement): string {
  const names = [element, ...element.children.filter(isElement).slice(0, 1)].map(
    ({ attributes }) => {
      return (
        attributes.class?.match(LANGUAGE_CLASS)?.[1] ?? attributes["data-lang"] ?? attributes.lang
      );
    },
  );
  return names.find((name) => name && /^[\w+#-]+$/.test(name)) ?? "";
}
