import { codeIn } from "./code.ts";
import type { Flow } from "./flow.ts";
import type { Style } from "./line.ts";
import { keptTarget, unlinkableTarget } from "./links.ts";
import { type HtmlElement, isElement } from "./tree.ts";

export const EMBEDDING_TAGS = new Set("img iframe video audio embed object area".split(" "));

/** After a link, its URL shows as text if it has no label, or if a note cannot link there. */
export function addHiddenTarget(
  flow: Flow,
  link: HtmlElement,
  style: Style,
  hasLabel: boolean,
): void {
  const { href = "", class: kind = "" } = link.attributes;
  const unlinkable = unlinkableTarget(href);
  // Renderers put such a link on each heading, and it leads only to that heading.
  const isAnchor = href.startsWith("#") && /anchor|headerlink/.test(kind);
  if (isAnchor) return;
  if (!hasLabel) addApart(flow, style.href ?? unlinkable ?? "", style);
  else if (unlinkable && codeIn(link).trim() !== unlinkable)
    flow.addText(` (${unlinkable})`, style);
}

/** A note loads nothing from elsewhere, so a picture or a film becomes a link, and a smiley its text. */
export function addEmbedded(flow: Flow, element: HtmlElement, style: Style, base?: string): void {
  const name = element.attributes.alt?.trim() ?? "";
  if (name !== "" && /smiley|emoji/.test(element.attributes.class ?? "")) {
    flow.addText(name, style);
    return;
  }
  const sources = sourcesOf(element);
  if (sources.length === 0) addApart(flow, name, style);
  for (const source of new Set(sources)) {
    const target = keptTarget(source, base);
    const label = name || (target ?? unlinkableTarget(source) ?? "");
    addApart(flow, label, { ...style, href: style.href ?? target });
  }
}

function sourcesOf(element: HtmlElement): string[] {
  const parts = element.children.filter(isElement).filter(({ name }) => name === "source");
  return [element, ...parts].flatMap(({ attributes }) => {
    const { src, data, href, "data-src": loadedLater } = attributes;
    return loadedLater || src || data || href || [];
  });
}

function addApart(flow: Flow, text: string, style: Style): void {
  if (text === "") return;
  flow.addGap();
  flow.addText(text, style);
  flow.addGap();
}
