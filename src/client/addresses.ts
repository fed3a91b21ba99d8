import { all, noteIn, one } from "./dom.ts";
import { revealNote } from "./reveal.ts";

// The page's address belongs to the site: its router may own the hash, and its anchors come first.

const HASH_ROUTE = /^#!?(\/[^?#]*)/;
/** Names a note where the hash names the page. */
const NOTE_PARAMETER = "mn-note";

export const isHashRouted = (): boolean => HASH_ROUTE.test(location.hash);

/** The path of the page that the reader is on, or that a link leads to. */
export function pagePath({ pathname, hash }: Pick<URL, "pathname" | "hash"> = location): string {
  const route = hash.match(HASH_ROUTE)?.[1];
  if (!route) return pathname;
  // docsify gives the same page with and without these endings.
  return pathname.replace(/\/(index\.\w+)?$/, "") + route.replace(/(README)?(\.md)?$/, "");
}

function isSitesAnchor(name: string): boolean {
  return all(document, `[id="${name}"], a[name="${name}"]`).some(
    (each) => !each.closest(".mirrornotes"),
  );
}

/** Gives way to the page's own anchors, and makes the section's links whole URLs that lead here. */
export function adoptLinks(root: HTMLElement): void {
  for (const note of [root, ...all(root, "[id^=note-]")])
    if (note.id.startsWith("note-") && isSitesAnchor(note.id)) note.id = `mn-${note.id}`;
  for (const link of all<HTMLAnchorElement>(root, "a[href*='#']:not(.mn-body *, .mn-guidance *)")) {
    const [, id] = link.hash.match(/^#(?:mn-)?note-(\d+)$/) ?? [];
    if (!id && !link.matches(".mn-add")) continue;
    const url = new URL(location.href);
    if (!isHashRouted())
      url.hash = id ? `${isSitesAnchor(`note-${id}`) ? "mn-" : ""}note-${id}` : link.hash;
    else if (id) url.searchParams.set(NOTE_PARAMETER, id);
    link.href = url.href;
    link.dataset.goTo = id ?? "";
  }
}

/** Goes to the note that the URL names, as `#note-123`, `?mn-note=123` or php.net's `#123`. */
export function followPermalink(root: ParentNode = document): void {
  const [anchor, inHash] = location.hash.match(/(?<=^#)(?:(?:mn-)?note-)?(\d+)$/) ?? [];
  const inQuery = Number(new URLSearchParams(location.search).get(NOTE_PARAMETER));
  const id = anchor ? !isSitesAnchor(anchor) && inHash : inQuery;
  const note = id ? noteIn(root, id) : null;
  for (const marked of all(root, ".mn-target")) marked.classList.remove("mn-target");
  if (!note) return;
  revealNote(note);
  one(note, ".mn-resolved")?.setAttribute("open", "");
  note.classList.add("mn-target");
  note.scrollIntoView();
}
