import { all, one, textElement } from "./dom.ts";
import type { Site } from "./mirror.ts";

const UNITS: [Intl.RelativeTimeFormatUnit, number][] = [
  ["year", 365.25 * 86_400],
  ["month", 30.44 * 86_400],
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
];
const COPIED_FOR_MS = 2000;

/** Makes the dates below `root` relative, with the exact time on hover. */
export function showDates({ language }: Site, root: HTMLElement): void {
  const exact = new Intl.DateTimeFormat(language, { dateStyle: "long", timeStyle: "long" });
  const counted = new Intl.RelativeTimeFormat(language);
  const now = new Intl.RelativeTimeFormat(language, { numeric: "auto" }).format(0, "second");
  for (const time of all<HTMLTimeElement>(root, "time")) {
    const then = Date.parse(time.dateTime);
    time.title = exact.format(then);
    const age = (Date.now() - then) / 1000;
    const [unit, length] = UNITS.find(([, seconds]) => age >= seconds) ?? [];
    time.textContent = unit && length ? counted.format(-Math.floor(age / length), unit) : now;
  }
}

export function addCopyButtons(site: Site, root: HTMLElement): void {
  const model = site.part("copy");
  for (const code of all(root, ".mn-code")) {
    const button = model.cloneNode(true);
    // The box does not scroll with the code, so the button stays in its corner.
    const box = textElement("span", "mn-code-box");
    code.replaceWith(box);
    box.append(code, button);
    button.addEventListener("click", async () => {
      await copy(code);
      button.textContent = site.t("note.copied");
      setTimeout(() => {
        button.textContent = model.textContent;
      }, COPIED_FOR_MS);
    });
  }
}

async function copy(code: HTMLElement): Promise<void> {
  try {
    await navigator.clipboard.writeText(code.textContent ?? "");
  } catch {
    // A page without HTTPS has no clipboard API.
    getSelection()?.selectAllChildren(code);
    document.execCommand("copy");
  }
}

const MEASURES: Record<string, (up: number, down: number, date: number) => number> = {
  rating: (up, down) => up / (up + down),
  votes: (up, down) => up + down,
  date: (_up, _down, date) => date,
};

/** Sorts whole threads by their first note. Pinned ones stay on top, and unrated ones go last. */
export function addSorting(site: Site, root: HTMLElement): void {
  const published = all(root, ".mn-thread");
  if (published.length < 2) return;
  const control = site.part("sort");
  one(root, ".mn-title")?.after(control);
  control.addEventListener("change", () => {
    const order = one<HTMLSelectElement>(control, "select")?.value ?? "";
    const measure = MEASURES[order.replace("-", "")];
    const sign = order.startsWith("-") ? -1 : 1;
    const places = all(root, ".mn-thread").map((thread) => {
      const note = one(thread, ".mn-note");
      const date = Date.parse(one<HTMLTimeElement>(thread, "time")?.dateTime ?? "");
      const value = measure?.(Number(note?.dataset.up), Number(note?.dataset.down), date);
      const place = value === undefined ? published.indexOf(thread) : sign * value;
      if (note?.matches(".mn-pinned")) return { thread, place: -Number.MAX_VALUE };
      return { thread, place: Number.isNaN(place) ? Number.MAX_VALUE : place };
    });
    places.sort((a, b) => a.place - b.place);
    one(root, ".mn-threads")?.append(...places.map(({ thread }) => thread));
  });
}

/** Goes to the note that the URL names, as `#note-123` or as php.net's `#123`. */
export function followPermalink(root: ParentNode = document): void {
  for (const marked of all(root, ".mn-target")) marked.classList.remove("mn-target");
  const [, prefix, id] = location.hash.match(/^#(note-)?(\d+)$/) ?? [];
  // A bare number may be one of the page's own anchors.
  if (!id || (!prefix && document.getElementById(id))) return;
  const note = one(root, `.mirrornotes #note-${id}`);
  note?.classList.add("mn-target");
  note?.scrollIntoView();
}

/** A browser restores its scroll position before the notes are there, and so cannot reach it. */
export function keepPlace(root: HTMLElement): void {
  const name = `mirrornotes ${location.href}`;
  const [visit] = performance.getEntriesByType("navigation");
  try {
    const place = Number(sessionStorage.getItem(name));
    sessionStorage.removeItem(name);
    if (place && visit?.toJSON().type !== "navigate") scrollTo(0, place);
    addEventListener("pagehide", () => {
      const isAmongNotes = root.getBoundingClientRect().top < 0;
      if (isAmongNotes) sessionStorage.setItem(name, `${scrollY}`);
    });
  } catch {
    // Storage is blocked, and the reader scrolls by hand.
  }
}
