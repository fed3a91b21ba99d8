import { all, one } from "../dom.ts";
import type { View } from "../view.ts";

/** The words in a note that are ours, and not its author's. So are those in its forms. */
const OUR_WORDS = "button, .mn-date, .mn-edited, .mn-guest, .mn-tally, .mn-message";

const texts = new WeakMap<HTMLElement, string>();

/** Without case and accents. Other marks stay, since in many scripts they are vowels. */
function simplified(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();
}

function judge(node: Node): number {
  if (node instanceof Text) return NodeFilter.FILTER_ACCEPT;
  // Asking a form for anything gives it a list that Chromium then updates at every change to the page.
  const isOurs =
    node instanceof HTMLFormElement || (node instanceof Element && node.matches(OUR_WORDS));
  return isOurs ? NodeFilter.FILTER_REJECT : NodeFilter.FILTER_SKIP;
}

function authorsWords(note: HTMLElement): string {
  const walker = document.createTreeWalker(note, NodeFilter.SHOW_ALL, judge);
  let words = "";
  while (walker.nextNode()) words += walker.currentNode.textContent;
  return words;
}

function textOf(note: HTMLElement): string {
  const text = texts.get(note) ?? simplified(authorsWords(note));
  texts.set(note, text);
  return text;
}

/** The notes that hold every word of the query, or `undefined` if it has no word. */
export function findMatches(root: HTMLElement, query: string): HTMLElement[] | undefined {
  const words = simplified(query).match(/\S+/g);
  if (!words) return undefined;
  const notes = all(root, ".mn-note");
  return notes.filter((note) => words.every((word) => textOf(note).includes(word)));
}

export function addFilter(
  { site, root }: View,
  query: string,
  onChange: (query: string) => void,
): void {
  const filter = site.part("filter");
  const input = one<HTMLInputElement>(filter, "input");
  if (!input) return;
  input.value = query;
  input.addEventListener("input", () => onChange(input.value));
  one(root, ".mn-threads")?.before(filter);
}

export function announceMatches({ site, root }: View, count: number | undefined): void {
  const status = one(root, ".mn-filter [role=status]");
  const text = count === undefined ? "" : site.t(count ? "filter.count" : "filter.none", { count });
  // A screen reader would repeat the same words if they were set again.
  if (status && status.textContent !== text) status.textContent = text;
}
