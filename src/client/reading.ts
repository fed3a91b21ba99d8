import { adoptLinks } from "./addresses.ts";
import { all, textElement } from "./dom.ts";
import type { Site } from "./view.ts";

const UNITS: [Intl.RelativeTimeFormatUnit, number][] = [
  ["year", 365.25 * 86_400],
  ["month", 30.44 * 86_400],
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
];

/** For notes as they come from the mirror. */
export function prepareNotes(site: Site, root: HTMLElement): void {
  // A section cannot know where its mirror serves the bundle. The script does.
  for (const file of all(root, "[data-file]"))
    file.setAttribute(file.matches("img") ? "src" : "href", site.inBundle(file.dataset.file ?? ""));
  adoptLinks(root);
  showDates(site, root);
  addCopyButtons(site, root);
}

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
    // The box does not scroll with the code, so the button stays in its corner.
    if (!code.closest(".mn-code-box")) {
      const box = textElement("span", "mn-code-box");
      code.replaceWith(box);
      box.append(code);
    }
    code.after(model.cloneNode(true));
  }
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
