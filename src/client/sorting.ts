import { all, idOf, one } from "./dom.ts";
import { HOUR } from "./memory.ts";
import type { View } from "./view.ts";

const SORT_LIFE = 365 * 24 * HOUR;

const MEASURES: Record<string, (up: number, down: number, date: number) => number> = {
  rating: (up, down) => up / (up + down),
  votes: (up, down) => up + down,
  date: (_up, _down, date) => date,
};

const publishedOrders = new WeakMap<HTMLElement, HTMLElement[]>();

const menuIn = (root: HTMLElement): HTMLSelectElement | null => one(root, ".mn-sort select");

export function rememberSort({ root, memory }: View): void {
  memory.set("sort", 0, menuIn(root)?.value || undefined, SORT_LIFE);
}

export function restoreSort({ root, memory }: View): void {
  const order = memory.get("sort", 0);
  // A site's own template may not offer it.
  const option = [...(menuIn(root)?.options ?? [])].find(({ value }) => value === order);
  if (!option) return;
  option.selected = true;
  sortThreads(root);
}

/** Sorts whole threads by their first note. Pinned ones stay on top, and unrated ones go last. */
export function sortThreads(root: HTMLElement): void {
  const published = publishedOrders.get(root) ?? all(root, ".mn-thread");
  publishedOrders.set(root, published);
  const order = menuIn(root)?.value ?? "";
  const measure = MEASURES[order.replace("-", "")];
  const sign = order.startsWith("-") ? -1 : 1;
  const places = all(root, ".mn-thread").map((thread) => {
    const note = one(thread, ".mn-note");
    const date = Date.parse(one<HTMLTimeElement>(thread, "time")?.dateTime ?? "");
    const value = measure?.(Number(note?.dataset.up), Number(note?.dataset.down), date);
    const place = value === undefined ? published.indexOf(thread) : sign * value;
    const id = note ? idOf(note) : 0;
    if (note?.matches(".mn-pinned")) return { thread, id, place: -Number.MAX_VALUE };
    return { thread, id, place: Number.isNaN(place) ? Number.MAX_VALUE : place };
  });
  // Imported notes may know only their day.
  places.sort(
    (a, b) => a.place - b.place || (measure === MEASURES.date ? sign * (a.id - b.id) : 0),
  );
  one(root, ".mn-threads")?.append(...places.map(({ thread }) => thread));
}
