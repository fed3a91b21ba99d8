import { all, idOf, noteIn } from "../dom.ts";

/** Where the reader is in a section. Unlike a scroll position, it holds when notes fold or move. */
export interface Place {
  /** The first note in view, if any. */
  note: number | null;
  /** From the top of the window to that note, or to the section's last part. */
  top: number;
}

export function notesInView(root: HTMLElement): HTMLElement[] {
  return all(root, ".mn-note:not([hidden])").filter((note) => {
    const { top, bottom } = note.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  });
}

/** `undefined` while the reader is above the section, where nothing moves. */
export function currentPlace(root: HTMLElement): Place | undefined {
  if (root.getBoundingClientRect().top >= 0) return undefined;
  const [note] = notesInView(root);
  const { top } = (note ?? root.lastElementChild ?? root).getBoundingClientRect();
  return { note: note ? idOf(note) : null, top };
}

export function returnTo(root: HTMLElement, { note, top }: Place): void {
  const element = note === null ? root.lastElementChild : noteIn(root, note);
  if (element) scrollToOffset(element, top);
}

/** An element that is moved loses the focus, so this gives it back. */
export function keepingFocus(move: () => void): void {
  const focused = document.activeElement;
  move();
  if (focused instanceof HTMLElement && focused !== document.activeElement)
    focused.focus({ preventScroll: true });
}

/** Puts an element `top` pixels below the top of the window. */
export function scrollToOffset(element: Element, top: number): void {
  // Some themes scroll a box of their own and not the window. This shows which one moves.
  element.scrollIntoView({ behavior: "instant" });
  let box = element.parentElement;
  while (box && box.scrollTop === 0) box = box.parentElement;
  (box ?? window).scrollBy({ top: element.getBoundingClientRect().top - top, behavior: "instant" });
}
