import { one } from "./dom.ts";
import { isLong } from "./length.ts";
import { currentPlace, notesInView, returnTo } from "./long-pages/place.ts";
import { newSelection } from "./long-pages/selection.ts";
import { canShorten, ShortenedList } from "./long-pages/shortened-list.ts";
import { keepVisit, takeVisit } from "./long-pages/visit.ts";
import { revealNote } from "./reveal.ts";
import { rememberSort, restoreSort, sortThreads } from "./sorting.ts";
import { findArticle, type View } from "./view.ts";

// The part of the script that embed.js loads for a long page, or once a reader sorts, copies code
// or follows a link to a note. A site without HTTPS needs it on every page, for `pageId`.

export { copyCode } from "./copying.ts";
export { followLink } from "./follow-link.ts";
export { pageId } from "./page-id.ts";

/** The sections that are arranged, each with its list if it is long. */
const lists = new WeakMap<HTMLElement, ShortenedList | undefined>();

/** Sorts and shortens a section, and leaves the reader where they were in it. */
export function arrange(view: View): void {
  const { root } = view;
  if (!root.isConnected || lists.has(root)) return;
  const visit = takeVisit(view);
  const selection = visit?.selection ?? newSelection();
  const target = visit?.place ? null : one(root, ".mn-target");
  const place = visit ? visit.place : currentPlace(root);
  // Notes that came with the page's HTML can be in the middle of being read.
  if (place && !visit && !target) for (const note of notesInView(root)) revealNote(note);

  restoreSort(view);
  const list = isLong(root) && canShorten(root) ? new ShortenedList(view, selection) : undefined;
  lists.set(root, list);
  keepVisit(view, selection);

  if (target) {
    target.scrollIntoView({ behavior: "instant" });
  } else if (place) {
    const note = findArticle(view, place.note);
    if (note?.hidden) list?.show(note);
    returnTo(root, place);
  }
}

/** The reader has chosen an order in the menu. */
export function sort(view: View): void {
  const { root } = view;
  rememberSort(view);
  sortThreads(root);
  if (lists.has(root)) {
    lists.get(root)?.update();
  } else {
    // From now on a reload sorts this section, so a position in pixels no longer finds the place.
    lists.set(root, undefined);
    keepVisit(view, newSelection());
  }
}
