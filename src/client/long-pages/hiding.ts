/** Hides an element from the eye and the keyboard, but not from find-in-page or the printer. */
export function setHidden(element: HTMLElement, isHidden: boolean): void {
  if (isHidden === element.hasAttribute("hidden")) return;
  if (isHidden) element.setAttribute("hidden", "until-found");
  else element.removeAttribute("hidden");
}

export function isSearchKey({ key, ctrlKey, metaKey }: KeyboardEvent): boolean {
  return key === "F3" || ((ctrlKey || metaKey) && /^[fg]$/i.test(key));
}

/**
 * Where find-in-page passes over hidden text, calls `showAll` as the reader starts a search.
 * A search from the browser's menu cannot be noticed.
 */
export function beforeBlindSearch(root: HTMLElement, showAll: () => void): void {
  if ("onbeforematch" in document.body) return;
  const listener = (event: KeyboardEvent): void => {
    if (!isSearchKey(event)) return;
    removeEventListener("keydown", listener, true);
    if (root.isConnected) showAll();
  };
  // In the capturing phase, since our own forms keep their keys from the page.
  addEventListener("keydown", listener, true);
}
