import { all, closestTo, one } from "../dom.ts";
import type { View } from "../view.ts";
import { highlight } from "./marks.ts";
import { boxOf } from "./visibility.ts";

const GAP_PX = 10;

/** What each button does, by its value. The others are hidden. */
export type Choices = Partial<Record<"write" | "read" | "previous" | "next" | "close", () => void>>;

/** The one small menu that floats under a passage. It belongs to a section, and so adds nothing to the page's own elements. */
export class PassageMenu {
  #shown: { element: HTMLElement; range: Range; choices: Choices } | undefined;

  constructor() {
    for (const type of ["scroll", "resize"]) addEventListener(type, () => this.#place(), true);
  }

  get choices(): Choices | undefined {
    return this.#shown?.element.isConnected ? this.#shown.choices : undefined;
  }

  contains(node: EventTarget | null): boolean {
    return node instanceof Node && Boolean(this.#shown?.element.contains(node));
  }

  /** `isSelected` if the browser already shows which text is meant. */
  show(view: View, range: Range, choices: Choices, { isSelected = false } = {}): void {
    const element =
      this.#shown?.element.parentNode === view.root ? this.#shown.element : this.#make(view);
    this.#shown = { element, range, choices };
    for (const button of all<HTMLButtonElement>(element, "button"))
      button.hidden = !(button.value in choices);
    one(element, ".mn-passage-hint")?.toggleAttribute("hidden", !choices.next);
    // For a screen reader, as the menu steps from one passage to the next.
    one(element, "[role=status]")?.replaceChildren(choices.next ? range.toString() : "");
    highlight("mn-chosen", isSelected ? [] : [range]);
    this.#place();
  }

  focus(): void {
    if (this.#shown)
      one(this.#shown.element, "button:not([hidden])")?.focus({ preventScroll: true });
  }

  close(): void {
    this.#shown?.element.remove();
    this.#shown = undefined;
    highlight("mn-chosen", []);
  }

  #make({ site, root }: View): HTMLElement {
    this.close();
    for (const copy of all(root, ".mn-passage-menu")) copy.remove();
    const element = site.part("passage-menu");
    root.append(element);
    // In the top layer, no element of the page can clip it or cover it.
    element.showPopover?.();
    // Otherwise the press would end the selection, and with it the menu.
    element.addEventListener("mousedown", (event) => event.preventDefault());
    element.addEventListener("click", (event) => {
      const pressed = closestTo<HTMLButtonElement>(event, "button")?.value;
      Object.entries(this.choices ?? {}).find(([value]) => value === pressed)?.[1]();
    });
    return element;
  }

  /** Under the passage, since a phone puts its own menu above a selection. */
  #place(): void {
    if (!this.#shown) return;
    const { element, range } = this.#shown;
    const { left, top, bottom, width } = boxOf(range);
    const { clientWidth } = document.documentElement;
    const lowest = Math.max(top, innerHeight - element.offsetHeight - GAP_PX);
    const middle = left + (width - element.offsetWidth) / 2;
    element.style.top = `${Math.min(bottom + GAP_PX, lowest)}px`;
    element.style.left = `${Math.max(GAP_PX, Math.min(middle, clientWidth - element.offsetWidth - GAP_PX))}px`;
  }
}
