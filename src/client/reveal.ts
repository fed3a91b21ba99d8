/** Bubbles from the article of a note that must show in full. */
export const REVEAL_EVENT = "mirrornotes:reveal";

/** Shows a note that is cut off, filtered out or folded, before it returns. It does not scroll. */
export function revealNote(article: HTMLElement): void {
  // For read.js, if it is still on its way and misses the event.
  article.dataset.revealed = "";
  article.dispatchEvent(new Event(REVEAL_EVENT, { bubbles: true }));
}
