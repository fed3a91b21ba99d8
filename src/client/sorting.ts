import { all, idOf, one } from "./dom.ts";
import { keepingFocus } from "./long-pages/place.ts";
import { HOUR } from "./memory.ts";
import type { View } from "./view.ts";

const SORT_LIFE = 365 * 24 * HOUR;

const MEASURES: Record<string, (up: number, down: number, date: number) => number> = {
  rating: (up, down) => up / (up + down),
  votes: (up, down) => up + down,
  date: (_up, _down, date) => date,
};

/** The position of each thread, as it was published. */
const publishedOrders = new WeakMap<HTMLElement, Map<HTMLElement, number>>();

const menuIn = (root: HTMLElement): HTMLSelectElement | null => one(root, ".mn-sort select");

/** `undefined` for the order in which the threads were published. */
export const chosenOrder = (root: HTMLElement): string | undefined =>
  menuIn(root)?.value || undefined;

/** Sets the menu. False if it does not offer the order, as a site's own template may not. */
export function chooseOrder(root: HTMLElement, order: string | undefined): boolean {
  const option = [...(menuIn(root)?.options ?? [])].find(({ value }) => value === order);
  if (option) option.selected = true;
  return option !== undefined;
}

export function rememberSort({ root, memory }: View): void {
  memory.set("sort", 0, chosenOrder(root), SORT_LIFE);
}

export function restoreSort({ root, memory }: View): void {
  if (chooseOrder(root, memory.get("sort", 0))) sortThreads(root);
}

/** Sorts whole threads by their first note. Pinned ones stay on top, and unrated ones go last. */
export function sortThreads(root: HTMLElement): void {
  const threads = all(root, ".mn-thread");
  const published =
    publishedOrders.get(root) ?? new Map(threads.map((thread, position) => [thread, position]));
  publishedOrders.set(root, published);
  const order = chosenOrder(root) ?? "";
  const measure = MEASURES[order.replace("-", "")];
  const sign = order.startsWith("-") ? -1 : 1;
  const places = threads.map((thread) => {
    const note = one(thread, ".mn-note");
    const date = Date.parse(one<HTMLTimeElement>(thread, "time")?.dateTime ?? "");
    const value = measure?.(Number(note?.dataset.up), Number(note?.dataset.down), date);
    const place = value === undefined ? (published.get(thread) ?? -1) : sign * value;
    const id = note ? idOf(note) : 0;
    if (note?.matches(".mn-pinned")) return { thread, id, place: -Number.MAX_VALUE };
    return { thread, id, place: Number.isNaN(place) ? Number.MAX_VALUE : place };
  });
  // Imported notes may know only their day.
  places.sort(
    (a, b) => a.place - b.place || (measure === MEASURES.date ? sign * (a.id - b.id) : 0),
  );
  const list = one(root, ".mn-threads");
  keepingFocus(() => {
    for (const { thread } of places) list?.append(thread);
  });
}
