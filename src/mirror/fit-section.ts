import { selectAll } from "css-select";
import type { AnyNode, Document, Element } from "domhandler";
import {
  applySplices,
  contentStart,
  escapeAttribute,
  find,
  parseHtml,
  type Splice,
} from "./html-file.ts";

/** What a section must know of the page that it is written into, since no script may be there to ask. */
export interface Surroundings {
  url: string;
  bundleUrl: string;
  language: string | undefined;
  /** With a `<base>`, a link to `#note-1` would leave the page. */
  hasBase: boolean;
  /** The page's own anchors that look like a note's. */
  anchors: Set<string>;
}

export function surroundingsOf(document: Document, url: string, bundleUrl: string): Surroundings {
  const lookalikes = selectAll<AnyNode, Element>(
    ":is([id^=note-], a[name^=note-]):not(.mirrornotes *)",
    document,
  );
  return {
    url,
    bundleUrl,
    language: find("html", document)?.attribs.lang,
    hasBase: find("base[href]", document) !== null,
    anchors: new Set(lookalikes.flatMap(({ attribs }) => [attribs.id ?? "", attribs.name ?? ""])),
  };
}

/** Fits the section's forms, links and pictures to a page. Each form gets these fields too. */
export function fitSection(
  section: string,
  { url, bundleUrl, hasBase, anchors }: Surroundings,
  fields: Record<string, string>,
): string {
  const document = parseHtml(section);
  const each = (selector: string, splice: (element: Element) => Splice | []): Splice[] =>
    selectAll<AnyNode, Element>(selector, document).flatMap(splice);
  const set = (element: Element, name: string, value: string): Splice | [] =>
    attributeSplice(section, element, name, value);
  const ownId = (id: string): string => (anchors.has(id) ? `mn-${id}` : id);
  const hidden = Object.entries({ ...fields, return: url })
    .map(
      ([name, value]) => `<input type="hidden" name="${name}" value="${escapeAttribute(value)}">`,
    )
    .join("");

  return applySplices(section, [
    ...each("form", (form) => {
      const start = contentStart(section, form);
      return { start, end: start, html: hidden };
    }),
    ...each("[data-file]", (file) =>
      set(file, file.name === "img" ? "src" : "href", bundleUrl + file.attribs["data-file"]),
    ),
    ...each("[id^=note-]", (note) => set(note, "id", ownId(note.attribs.id ?? ""))),
    ...each("a[href^='#']:not(.mn-body *)", (link) =>
      set(link, "href", `${hasBase ? url : ""}#${ownId(link.attribs.href?.slice(1) ?? "")}`),
    ),
  ]);
}

function attributeSplice(html: string, element: Element, name: string, value: string): Splice | [] {
  const tagStart = element.startIndex ?? 0;
  const tag = html.slice(tagStart, contentStart(html, element));
  const found = new RegExp(`(?<=\\s${name}=)("[^"]*"|'[^']*'|[^\\s>]*)`).exec(tag);
  if (!found) return [];
  const start = tagStart + found.index;
  return { start, end: start + found[0].length, html: `"${escapeAttribute(value)}"` };
}
