import { all, closestTo, one } from "../dom.ts";
import { longBodies } from "../length.ts";
import type { Site } from "../view.ts";
import { setHidden } from "./hiding.ts";
import { scrollToOffset } from "./place.ts";

// A faded note folds to its head. A long one is clipped by the style sheet, which leaves its text
// to screen readers and find-in-page.

const isFaded = (note: HTMLElement): boolean => note.matches(".mn-faded");

const longNotes = new WeakMap<HTMLElement, boolean>();

function isFoldable(note: HTMLElement): boolean {
  if (isFaded(note)) return one(note, ".mn-body") !== null;
  const isLong = longNotes.get(note) ?? longBodies(note).length > 0;
  longNotes.set(note, isLong);
  return isLong;
}

/** Only for notes that show, since measuring a hidden one would make the browser lay it out. */
export function foldNotes(
  site: Site,
  notes: HTMLElement[],
  isOpen: (note: HTMLElement) => boolean,
): void {
  // All are measured before any is changed, which takes one layout and not one for each.
  const folded = new Set(notes.filter((note) => !isOpen(note) && isFoldable(note)));
  for (const note of notes)
    if (folded.has(note) !== note.matches(".mn-folded")) setFolded(site, note, folded.has(note));
}

export function setFolded(site: Site, note: HTMLElement, isFolded: boolean): void {
  note.classList.toggle("mn-folded", isFolded);
  if (isFaded(note)) for (const part of all(note, ".mn-body, .mn-files")) setHidden(part, isFolded);
  const button = one(note, ".mn-unfold");
  if (!isFolded) button?.remove();
  else if (!button) one(note, ".mn-body")?.after(unfoldButton(site, note));
}

function unfoldButton(site: Site, note: HTMLElement): HTMLElement {
  const button = site.part("unfold");
  button.append(site.t(isFaded(note) ? "note.unfoldFaded" : "note.unfold"));
  return button;
}

/** Calls `unfold` when the keyboard or find-in-page reaches into a clipped note. */
export function whenClippedTextIsReached(
  root: HTMLElement,
  unfold: (note: HTMLElement) => void,
): void {
  const listener = (event: Event): void => {
    const body = closestTo(event, ".mn-folded .mn-body");
    const note = body?.closest<HTMLElement>(".mn-note");
    if (!body || !note) return;
    // The browser has scrolled the text within its box, and that text must stay where it is now.
    const { scrollTop } = body;
    const top = body.getBoundingClientRect().top - scrollTop;
    unfold(note);
    if (scrollTop > 0) scrollToOffset(body, top);
  };
  root.addEventListener("focusin", listener);
  // Find-in-page announces a match in clipped text only by scrolling to it.
  root.addEventListener("scroll", listener, true);
}
