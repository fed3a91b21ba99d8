import { one } from "../dom.ts";
import type { Site } from "../view.ts";
import { keepingFocus } from "./place.ts";

/** Ends a thread, or the list of threads, with a button for the `count` notes that it does not show. */
export function offerMore(site: Site, list: HTMLElement | null, count: number): void {
  if (!list) return;
  const old = one(list, ":scope > .mn-more");
  if (count === 0) {
    old?.remove();
    return;
  }
  const fresh = site.part("more");
  fresh.append(site.t(list.matches(".mn-thread") ? "thread.more" : "section.more", { count }));
  // The old button is kept, since it may have the focus.
  old?.replaceChildren(...fresh.childNodes);
  const button = old ?? fresh;
  if (list.lastElementChild !== button) keepingFocus(() => list.append(button));
}
