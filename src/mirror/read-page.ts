import { selectAll } from "css-select";
import type { AnyNode, Document, Element, ParentNode } from "domhandler";
import { percentDecode } from "../bundle/page-key.ts";
import { contentOf, HEADING } from "../bundle/page-text.ts";
import { namedPage, PLACEHOLDER, PLACING_TAG } from "../bundle/placeholder.ts";
import { oneLine, textOf } from "./element-text.ts";
import { find } from "./html-file.ts";
import { refreshTarget, resolveLink } from "./redirects.ts";

/** A page of a built site, or a URL of it that only redirects. */
export interface SitePage {
  /** The percent-encoded path at which it is served. */
  url: string;
  /** Without the site's name. Empty if the page has none. */
  title: string;
  language: string;
  text: string;
  /** The key or path that its placeholder names. */
  named?: string;
  /** The path to which it redirects. */
  redirect?: string;
}

const MAX_TITLE_LENGTH = 200;
/** Generators put the site's name last, after one of these signs. */
const SITE_NAME = /(?<=.) [-|–—·•] (?!.* [-|–—·•] ).*/;

/** `path` is where the page's file is served. */
export function readPage(document: Document, path: string): SitePage {
  const content =
    contentOf<Element>((selector, within) =>
      selectAll<AnyNode, Element>(selector, within ?? document),
    ) ?? document;
  const text = textOf(content);
  const url = canonicalPath(document, path) ?? path;
  const language = oneLine(find("html", document)?.attribs.lang ?? "");
  const redirect = refreshTarget(document, path, text);
  if (redirect) return { url, title: "", language, text: "", redirect };
  const named = oneLine(namedPage(placeIn(document)?.attribs["data-mirrornotes"]));
  return { url, title: titleOf(document, content), language, text, ...(named && { named }) };
}

/** The element that says where the page's notes go. */
export function placeIn(document: Document): Element | null {
  return find(PLACEHOLDER, document) ?? find(PLACING_TAG, document);
}

/** A canonical link may also name another page, such as the latest version of this one. */
function canonicalPath(document: Document, path: string): string | undefined {
  const href = find("link[rel~=canonical i]", document)?.attribs.href;
  const canonical = href ? resolveLink(document, path, href)?.pathname : undefined;
  if (canonical === undefined) return undefined;
  const cleanForms = [/(?<=\/)index\.html?$/, /\/index\.html?$/, /\.html?$/].map((ending) =>
    path.replace(ending, ""),
  );
  return cleanForms.find((form) => percentDecode(form) === percentDecode(canonical));
}

function titleOf(document: Document, content: ParentNode): string {
  const heading = find(HEADING, content);
  const title = (heading && textOf(heading)) || titleTagOf(document);
  return oneLine(title.slice(0, MAX_TITLE_LENGTH).replace(/\p{Cs}$/u, ""));
}

function titleTagOf(document: Document): string {
  const tag = find("title:not(svg *)", document);
  return tag ? textOf(tag).replace(SITE_NAME, "") : "";
}
