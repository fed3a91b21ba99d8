// What the script and `scan` agree on as a page's text, so that both find the same passages in it.
import { CONTENT } from "./placeholder.ts";

/** Elements whose text is not the page's: it is unseen, ours, or a control that the theme adds. */
export const NOT_TEXT = [
  "head, title, script, style, template, noscript, iframe, svg, annotation",
  "nav, [role=navigation], button, select, textarea",
  ".mirrornotes, [data-mirrornotes], [data-mirrornotes-count]",
  // The link beside a heading, in Sphinx and MkDocs, Docusaurus, VitePress, Starlight and AnchorJS.
  ".headerlink, .hash-link, .header-anchor, .sl-anchor-link, .anchorjs-link",
  // Line numbers, in Pygments, Chroma, Rouge, VitePress and Expressive Code.
  ".linenos, .lineno, .chroma .ln, .chroma .lnt, .rouge-gutter, .line-numbers-wrapper, .ec-line > .gutter",
  // Other labels on code.
  ".copybtn, .viewcode-link, [class*=language-] > .lang",
].join(", ");

export const HEADING = "h1:not(.mirrornotes *)";

/**
 * The element that holds a page's text, or `undefined` if that is the whole body.
 * `select` is `querySelectorAll`, on the given element or else on the document.
 */
export function contentOf<E>(select: (selector: string, within?: E) => E[]): E | undefined {
  for (const selector of CONTENT) {
    // Each note is an article too.
    const [only, ...others] = select(`${selector}:not(.mirrornotes *, article article)`);
    if (only === undefined || others.length > 0) continue;
    // An article without the page's heading may be just a card among the text.
    const isWhole = !selector.endsWith("article") || select(HEADING, only).length > 0;
    if (isWhole) return only;
  }
  return undefined;
}
