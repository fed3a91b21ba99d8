import { compile } from "css-select";
import { type AnyNode, type Element, isTag, isText, type ParentNode } from "domhandler";
import { NOT_TEXT } from "../bundle/page-text.ts";

const isLeftOut = compile<AnyNode, Element>(NOT_TEXT, { cacheResults: false });

const BLOCKS = new Set(
  `address article aside blockquote br caption center dd details dialog div dl dt fieldset
  figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol p pre
  section summary table td th tr ul`.split(/\s+/),
);

/** The text in an element as one line, with a space between blocks. */
export function textOf(root: ParentNode): string {
  let text = "";
  // A stack, since tags that are never closed can nest deeper than calls may.
  const pending: (AnyNode | " ")[] = root.children.toReversed();
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (node === " ") text += node;
    else if (isText(node)) text += node.data;
    else if (isTag(node)) {
      // A placeholder that `inject` adds must not part the text around it.
      if (BLOCKS.has(node.name) && !("data-mirrornotes" in node.attribs)) {
        text += " ";
        pending.push(" ");
      }
      if (!isLeftOut(node)) for (const child of node.children.toReversed()) pending.push(child);
    }
  }
  return oneLine(text);
}

/** The result is a copy. V8 would keep a whole file in memory for as long as a slice of it lives. */
export function oneLine(text: string): string {
  return Buffer.from(text.replace(/[\s\p{Cc}]{2,}|(?! )[\s\p{Cc}]/gu, " ").trim()).toString();
}
