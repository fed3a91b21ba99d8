import { REPLACE_EVENT, type View } from "../view.ts";
import { currentPlace, type Place } from "./place.ts";
import { newSelection, type Selection } from "./selection.ts";

/** What a section needs to look as it did, after a reload or when a newer one takes its place. */
interface Visit {
  selection: Selection;
  place?: Place;
}

const handedOver = new Map<string, Visit>();

const nameOf = ({ key }: View): string => `mirrornotes visit ${key} ${location.href}`;

export function keepVisit(view: View, selection: Selection): void {
  const { root } = view;
  const visit = (): Visit => ({ selection, place: currentPlace(root) });
  root.addEventListener(REPLACE_EVENT, () => handedOver.set(nameOf(view), visit()));
  addEventListener("pagehide", () => {
    const json = JSON.stringify(visit());
    const isUntouched = json === JSON.stringify({ selection: newSelection() });
    try {
      if (!root.isConnected) return;
      if (isUntouched) sessionStorage.removeItem(nameOf(view));
      else sessionStorage.setItem(nameOf(view), json);
    } catch {
      // Storage is blocked, and the page starts from the top.
    }
  });
}

/** Gives a visit once, and only to a reader who has come back to it. */
export function takeVisit(view: View): Visit | undefined {
  const name = nameOf(view);
  const visit = handedOver.get(name);
  if (handedOver.delete(name)) return visit;
  try {
    const json = sessionStorage.getItem(name);
    sessionStorage.removeItem(name);
    const [navigation] = performance.getEntriesByType("navigation");
    return json && navigation?.toJSON().type !== "navigate" ? JSON.parse(json) : undefined;
  } catch {
    return undefined;
  }
}
