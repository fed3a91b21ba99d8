import { selectAll } from "css-select";
import { type AnyNode, type Element, isComment } from "domhandler";
import { pageKey, type Rewrite } from "../bundle/page-key.ts";
import { pagePaths, SCRIPT_PATH, STYLES_PATH } from "../bundle/paths.ts";
import {
  applySplices,
  contentStart,
  endsOf,
  escapeAttribute,
  find,
  type HtmlFile,
  parseHtml,
  type Splice,
} from "./html-file.ts";

// What lies between these two comments is ours, and is all that a later run replaces.
const BEGIN = "mirrornotes";
const END = "/mirrornotes";
const PLACEHOLDER = "[data-mirrornotes]";

export interface Injection {
  /** The page's own path on the site, such as `/guide/index.html`. */
  url: string;
  /** Where the page finds the bundle, unless its own script tag says otherwise. Ends in a slash. */
  bundleUrl: string;
  after: string | undefined;
  ssi: boolean;
  addsScript: boolean;
  rewrites: Rewrite[];
  /** A page's section from the bundle, if it has notes. */
  sectionOf(key: string): string | undefined;
  emptySection: string;
}

/** The file's new text, or `undefined` if it has no place for notes. */
export function injectPage(file: HtmlFile, injection: Injection): string | undefined {
  const { text, document } = file;
  const placeholders = selectAll<AnyNode, Element>(PLACEHOLDER, document);
  const ownScript = selectAll<AnyNode, Element>("script[src]", document).find(
    (script) =>
      isOurScript(script, injection.bundleUrl) &&
      !placeholders.some((each) => isInRegion(script, each)),
  );
  const bundleUrl = ownScript?.attribs.src?.replace(/embed\.js(\?.*)?$/, "") ?? injection.bundleUrl;
  const region = (page: string | undefined, index: number): string => {
    const key = pageKey(page?.trim() || injection.url, injection.rewrites);
    const assets = index === 0 ? assetTags(bundleUrl, injection.addsScript && !ownScript) : "";
    const notes = injection.ssi
      ? includeOf(key, bundleUrl, index, injection)
      : sectionOf(key, injection);
    return file.fit(`<!--${BEGIN}-->${assets}\n${notes}<!--${END}-->`);
  };

  const splices = placeholders.map(
    (placeholder, index): Splice => ({
      ...regionIn(text, placeholder),
      html: region(placeholder.attribs["data-mirrornotes"], index),
    }),
  );
  const anchor = splices.length === 0 && injection.after ? find(injection.after, document) : null;
  if (anchor) {
    const { whole } = endsOf(text, anchor);
    splices.push({
      start: whole,
      end: whole,
      html: `<div data-mirrornotes>${region("", 0)}</div>`,
    });
  }
  return splices.length > 0 ? applySplices(text, splices) : undefined;
}

/** Other scripts are called embed.js too. Ours lies in a folder with the bundle's name. */
function isOurScript({ attribs }: Element, bundleUrl: string): boolean {
  const folder = bundleUrl.split("/").at(-2) ?? "";
  const path = `/${attribs.src}`.replace(/\?.*/, "");
  return path.endsWith(`/${folder}/${SCRIPT_PATH}`);
}

function markersIn({ children }: Element): [AnyNode, AnyNode] | undefined {
  const [begin, end] = [BEGIN, END].map((name) =>
    children.find((child) => isComment(child) && child.data === name),
  );
  return begin && end && [begin, end];
}

function isInRegion(element: Element, placeholder: Element): boolean {
  return element.parent === placeholder && markersIn(placeholder) !== undefined;
}

function regionIn(text: string, placeholder: Element): { start: number; end: number } {
  const [begin, end] = markersIn(placeholder) ?? [];
  if (begin && end) return { start: begin.startIndex ?? 0, end: (end.endIndex ?? 0) + 1 };
  // A minifier that has dropped our comments has left the section itself.
  const section = find(":scope > .mirrornotes", placeholder);
  if (section) return { start: section.startIndex ?? 0, end: endsOf(text, section).whole };
  const { content } = endsOf(text, placeholder);
  return { start: content, end: content };
}

function assetTags(bundleUrl: string, withScript: boolean): string {
  const base = escapeAttribute(bundleUrl);
  const script = withScript ? `<script src="${base}${SCRIPT_PATH}" defer></script>` : "";
  return `<link rel="stylesheet" href="${base}${STYLES_PATH}">${script}`;
}

function sectionOf(key: string, injection: Injection): string {
  const section = injection.sectionOf(key);
  return section ? withFields(section, { return: injection.url }) : emptyFor(key, injection);
}

function emptyFor(key: string, { emptySection, url }: Injection): string {
  const named = emptySection.replace('data-page=""', () => `data-page="${escapeAttribute(key)}"`);
  return withFields(named, { page: key, return: url });
}

/** nginx shows the block in place of a fragment that does not exist. */
function includeOf(key: string, bundleUrl: string, index: number, injection: Injection): string {
  const name = `mirrornotes${index}`;
  const { pathname } = new URL(bundleUrl + pagePaths(key).fragment, `http://site${injection.url}`);
  const block = `<!--# block name="${name}" -->${emptyFor(key, injection)}<!--# endblock -->`;
  return `${block}<!--# include virtual="${pathname}" stub="${name}" -->`;
}

/** Tells each form what only this page knows, since a browser without scripts will not. */
function withFields(section: string, fields: Record<string, string>): string {
  const html = Object.entries(fields)
    .map(
      ([name, value]) => `<input type="hidden" name="${name}" value="${escapeAttribute(value)}">`,
    )
    .join("");
  const starts = selectAll<AnyNode, Element>("form", parseHtml(section)).map((form) =>
    contentStart(section, form),
  );
  return applySplices(
    section,
    starts.map((start) => ({ start, end: start, html })),
  );
}
