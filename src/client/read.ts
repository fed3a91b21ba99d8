import { closestTo, one } from "./dom.ts";
import { isLong } from "./length.ts";
import { loadRest } from "./long-pages/loading.ts";
import { offerMore } from "./long-pages/more.ts";
import { followLinkIntoRest, watchNeeds } from "./long-pages/needs.ts";
import { currentPlace, notesInView, type Place, returnTo } from "./long-pages/place.ts";
import { newSelection } from "./long-pages/selection.ts";
import { canShorten, ShortenedList } from "./long-pages/shortened-list.ts";
import { keepVisit, reachesIntoRest, takeVisit, type Visit } from "./long-pages/visit.ts";
import { restOf, WHOLE_EVENT } from "./rest.ts";
import { revealNote } from "./reveal.ts";
import { chooseOrder, rememberSort, restoreSort, sortThreads } from "./sorting.ts";
import { findArticle, type View } from "./view.ts";

// The part of the script that embed.js loads for a long page, or once a reader sorts, copies code
// or follows a link to a note. A site without HTTPS needs it on every page, for `pageId`.

export { startPath } from "../bundle/paths.ts";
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

  // An order that was chosen on another page is not worth loading all of a large one for.
  if (!restOf(root)) restoreSort(view);
  const list = isLong(root) && canShorten(root) ? new ShortenedList(view, selection) : undefined;
  lists.set(root, list);
  keepVisit(view, selection);

  if (target) target.scrollIntoView({ behavior: "instant" });
  else if (place) goBackTo(view, place);
  if (restOf(root)) arrangeStart(view, visit);
}

function arrangeStart(view: View, visit: Visit | undefined): void {
  watchNeeds(view);
  if (!lists.get(view.root)) showWhole(view);
  if (visit && reachesIntoRest(view, visit)) resumeInRest(view, visit);
  if (!visit?.place) followLinkIntoRest(view);
}

/** For a section that cannot be shortened. Its button is there for the case that loading fails. */
function showWhole(view: View): void {
  const { root, site } = view;
  const threads = one(root, ".mn-threads");
  offerMore(site, threads, restOf(root)?.count ?? 0);
  root.addEventListener("click", (event) => closestTo(event, ".mn-more") && loadRest(view));
  root.addEventListener(WHOLE_EVENT, () => offerMore(site, threads, 0));
  loadRest(view);
}

async function resumeInRest(view: View, { order, place }: Visit): Promise<void> {
  let hasMovedOn = false;
  for (const type of ["wheel", "pointerdown", "keydown"]) {
    const listener = (): void => {
      hasMovedOn = true;
    };
    addEventListener(type, listener, { once: true, capture: true, passive: true });
  }
  if (order) chooseOrder(view.root, order);
  const isWhole = await (order ? applyOrder(view) : loadRest(view));
  if (isWhole && place && !hasMovedOn) goBackTo(view, place);
}

function goBackTo(view: View, place: Place): void {
  const note = findArticle(view, place.note);
  if (note?.hidden) lists.get(view.root)?.show(note);
  returnTo(view.root, place);
}

/** The reader has chosen an order in the menu. */
export function sort(view: View): void {
  const { root } = view;
  rememberSort(view);
  applyOrder(view);
  if (lists.has(root)) return;
  // From now on a reload sorts this section, so a position in pixels no longer finds the place.
  lists.set(root, undefined);
  keepVisit(view, newSelection());
}

/** False if the rest could not be loaded. The menu is then set back, so that it can be used again. */
async function applyOrder(view: View): Promise<boolean> {
  const { root } = view;
  if (restOf(root) && !(await loadRest(view, one(root, ".mn-top")))) {
    chooseOrder(root, "");
    return false;
  }
  sortThreads(root);
  lists.get(root)?.update();
  return true;
}
