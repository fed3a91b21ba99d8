import { passageFinder } from "../../bundle/passage.ts";
import { all, one } from "../dom.ts";
import { restOf } from "../rest.ts";
import type { View } from "../view.ts";
import { PageText } from "./page-text.ts";
import { isShown } from "./visibility.ts";

// Passages are marked with the browser's highlights, which the page's framework cannot notice.

/** A note, and where its passage is on the page. */
export interface Mark {
  view: View;
  /** Its id, if it is in the rest of a large page and so is not loaded. */
  note: HTMLElement | number;
  range: Range;
}

/** The style sheet gives each name its look. A browser without highlights shows none. */
export function highlight(name: "mn-passage" | "mn-chosen", ranges: Range[]): void {
  if ("highlights" in CSS) CSS.highlights.set(name, new Highlight(...ranges));
}

/** A quote is stored as bare text, so only the page can tell that it is code. */
export function matchFont(quote: HTMLElement | null, range: Range | undefined): void {
  const [first, last] = [range?.startContainer, range?.endContainer];
  const isCode = [first, last].every((node) => node?.parentElement?.closest("pre"));
  quote?.classList.toggle("mn-fixed", isCode);
}

/** Marks the passage of each note that is not resolved, and gives those that it finds a button which leads there. */
export function markPassages(views: View[]): Mark[] {
  const quoted = views.flatMap((view) =>
    all(view.root, "article > .mn-quote").map((quote) => ({ view, quote })),
  );
  const unloaded = views.flatMap((view) =>
    (restOf(view.root)?.quotes ?? []).map((quote) => ({ view, quote })),
  );
  const page = quoted.length + unloaded.length > 0 ? new PageText() : undefined;
  const find = passageFinder(page?.text ?? "");
  const marks = quoted.flatMap(({ view, quote }): Mark[] => {
    const note = quote.parentElement;
    const passage = find({ ...quote.dataset, exact: quote.textContent ?? "" });
    const range = passage && page?.rangeOf(passage);
    if (!note) return [];
    matchFont(quote, range);
    const button = one(note, ".mn-show-passage");
    if (!range) button?.remove();
    else if (!button) quote.after(view.site.part("show-passage"));
    return range ? [{ view, note, range }] : [];
  });
  for (const { view, quote } of unloaded) {
    const passage = find(quote);
    const range = passage && page?.rangeOf(passage);
    if (range) marks.push({ view, note: quote.id, range });
  }
  highlight(
    "mn-passage",
    marks.map(({ range }) => range),
  );
  return marks;
}

export function isAt({ range }: Mark, { clientX: x, clientY: y }: MouseEvent): boolean {
  if (!isShown(range.startContainer)) return false;
  return [...range.getClientRects()].some(
    ({ left, right, top, bottom }) => x >= left && x <= right && y >= top && y <= bottom,
  );
}
