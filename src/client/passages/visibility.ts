// What a reader can see of the page. Boxes alone do not tell: text in a closed <details> has them.

/** The outermost element that keeps a node from view, if any. */
export function coverOf(node: Node): Element | undefined {
  const own = elementOf(node);
  // Unlike the other ways to hide, this one can be taken back further in.
  const isInvisible = own !== null && hasHiddenVisibility(own);
  let cover: Element | undefined;
  let child = node;
  for (let element = own; element; element = element.parentElement) {
    if (hides(element, child) || (isInvisible && hasHiddenVisibility(element))) cover = element;
    child = element;
  }
  return cover;
}

export const isShown = (node: Node): boolean => coverOf(node) === undefined;

/** The element that a range starts in, or if that is hidden, the nearest around it that shows. */
export function shownElementAt({ startContainer }: Range): Element {
  let element = coverOf(startContainer) ?? elementOf(startContainer);
  while (element && !(element.getClientRects().length > 0 && !hasHiddenVisibility(element)))
    element = element.parentElement;
  return element ?? document.body;
}

/** Where a range is in the window, or else where what hides it is. */
export function boxOf(range: Range): DOMRect {
  const hasBox = isShown(range.startContainer) && range.getClientRects().length > 0;
  return (hasBox ? range : shownElementAt(range)).getBoundingClientRect();
}

function elementOf(node: Node): Element | null {
  return node instanceof Element ? node : node.parentElement;
}

function hasHiddenVisibility(element: Element): boolean {
  return getComputedStyle(element).visibility !== "visible";
}

function hides(element: Element, child: Node): boolean {
  if (element.matches("details:not([open])") && child.nodeName !== "SUMMARY") return true;
  const { display, contentVisibility } = getComputedStyle(element);
  return display === "none" || contentVisibility === "hidden";
}
