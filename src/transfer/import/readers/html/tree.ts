import { Parser } from "htmlparser2";
import { requireRoomFor, shownLength } from "./limits.ts";
import { markupIn, TAG } from "./tags.ts";

export interface HtmlElement {
  name: string;
  attributes: Record<string, string>;
  children: HtmlNode[];
}

export type HtmlNode = HtmlElement | string;

/** Past these limits tags are dropped and their text is kept, which bounds time and recursion. */
const DEEPEST = 30;
const MOST_TAGS = 20_000;
const MARKUP = new RegExp(`${TAG.source}|<!--(?:(?!<!--)[^])*?-->|<`, "gi");

export function parseHtml(html: string): HtmlNode[] {
  const root: HtmlElement = { name: "", attributes: {}, children: [] };
  const open = [root];
  const current = () => open.at(-1) ?? root;
  let shown = 0;
  new Parser({
    onopentag(name, attributes) {
      const element = { name, attributes, children: [] };
      const fits = open.length <= DEEPEST;
      if (fits || name === "br" || name === "img") current().children.push(element);
      else current().children.push(" ");
      open.push(fits ? element : current());
    },
    ontext(text) {
      shown += shownLength(text);
      requireRoomFor(shown);
      const { children } = current();
      const last = children.at(-1);
      if (typeof last === "string") children[children.length - 1] = last + text;
      else children.push(text);
    },
    onclosetag: () => open.pop(),
  }).end(withTypedBracketsEscaped(html));
  return root.children;
}

/** A browser would swallow the `<map>` of `#include <map>`, and `<?php` with all that follows. */
function withTypedBracketsEscaped(html: string): string {
  const tags = new Set(markupIn(html).map(({ start }) => start));
  let count = 0;
  let inCode = false;
  return html.replace(MARKUP, (markup, slash?: string, name = "", at = 0) => {
    if (/^(pre|code)$/i.test(name)) inCode = slash === "";
    if (markup.startsWith("<!--") && !inCode) return "";
    if (!tags.has(at)) return markup.replaceAll("<", "&lt;");
    count += 1;
    if (count > MOST_TAGS) return "";
    // The parser would take all that follows an `<iframe>` for its text, with the tags in it.
    return /^<iframe/i.test(markup) ? `${markup}</iframe>` : markup;
  });
}

export function isElement(node: HtmlNode): node is HtmlElement {
  return typeof node !== "string";
}
