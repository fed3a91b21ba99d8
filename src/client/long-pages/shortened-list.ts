import { all, closestTo, focusOn, idOf, one } from "../dom.ts";
import { hasManyNotes } from "../length.ts";
import { REVEAL_EVENT } from "../reveal.ts";
import type { View } from "../view.ts";
import { addFilter, announceMatches, findMatches } from "./filter.ts";
import { foldableNotes, setFolded, whenClippedTextIsReached } from "./folding.ts";
import { beforeBlindSearch, setHidden } from "./hiding.ts";
import { currentPlace, returnTo } from "./place.ts";
import { firstNotes, type Selection, withParents } from "./selection.ts";

const MORE_THREADS = 20;

/** A site's own style sheet may be older, and would hide notes from find-in-page and the printer. */
export function canShorten(root: HTMLElement): boolean {
  return getComputedStyle(root).getPropertyValue("--_folded-height") !== "";
}

/** Owns what shows in a long section. Each event changes the selection, and `update` applies it. */
export class ShortenedList {
  readonly #view: View;
  readonly #selection: Selection;
  readonly #foldable: HTMLElement[];
  readonly #isCut: boolean;

  constructor(view: View, selection: Selection) {
    const { root } = view;
    this.#view = view;
    this.#selection = selection;
    this.#foldable = foldableNotes(root);
    this.#isCut = hasManyNotes(root);
    if (this.#isCut) addFilter(view, selection.query, (query) => this.#filter(query));
    else selection.query = "";

    for (const type of [REVEAL_EVENT, "beforematch"]) {
      root.addEventListener(type, (event) => {
        const note = closestTo(event, ".mn-note");
        if (note) this.#reveal([note]);
      });
    }
    root.addEventListener("click", (event) => this.#clicked(event));
    whenClippedTextIsReached(root, (note) => this.#unfold(note));
    beforeBlindSearch(root, () => this.#revealAll());
    this.#reveal(all(root, "[data-revealed]"));
  }

  update(): void {
    const { site, root } = this.#view;
    const matches = findMatches(root, this.#selection.query);
    let left = 0;
    for (const [position, thread] of all(root, ".mn-thread").entries()) {
      const notes = all(thread, ".mn-note");
      const shown = new Set(this.#choose(notes, position, matches));
      for (const note of notes) setHidden(note, !shown.has(note));
      setHidden(thread, shown.size === 0);
      const cut = matches ? 0 : notes.length - shown.size;
      if (shown.size === 0) left += cut;
      this.#offerMore(thread, "thread.more", shown.size === 0 ? 0 : cut);
    }
    this.#offerMore(one(root, ".mn-threads"), "section.more", left);
    for (const note of this.#foldable) {
      const isOpen = this.#selection.unfolded.includes(idOf(note)) || matches?.has(note);
      setFolded(site, note, !isOpen);
    }
    announceMatches(this.#view, matches?.size);
  }

  /** Shows a note, folded or not. */
  show(note: HTMLElement): void {
    this.#selection.shown.push(idOf(note));
    this.#selection.despiteQuery.push(idOf(note));
    this.update();
  }

  #choose(notes: HTMLElement[], position: number, matches?: Set<HTMLElement>): HTMLElement[] {
    if (!matches) return this.#isCut ? firstNotes(notes, position, this.#selection) : notes;
    const { despiteQuery } = this.#selection;
    return withParents(notes, (note) => matches.has(note) || despiteQuery.includes(idOf(note)));
  }

  /** Ends a thread, or the list of threads, with a button for the `count` notes that it hides. */
  #offerMore(list: HTMLElement | null, phrase: string, count: number): void {
    if (!list) return;
    const { site } = this.#view;
    one(list, ":scope > .mn-more")?.remove();
    if (count === 0) return;
    const button = site.part("more");
    button.append(site.t(phrase, { count }));
    list.append(button);
  }

  #clicked(event: Event): void {
    const note = closestTo(event, ".mn-unfold")?.closest<HTMLElement>(".mn-note");
    const list = closestTo(event, ".mn-more")?.parentElement;
    if (note) {
      this.#unfold(note);
      focusOn(note, { preventScroll: true });
    } else if (list) {
      this.#showMore(list);
    }
  }

  #showMore(list: HTMLElement): void {
    const isThread = list.matches(".mn-thread");
    const next = one(list, isThread ? ".mn-note[hidden]" : ".mn-thread[hidden] .mn-note");
    if (!next) return;
    if (isThread) this.#selection.shown.push(idOf(next));
    else this.#selection.threads += MORE_THREADS;
    this.update();
    focusOn(next);
  }

  #filter(query: string): void {
    Object.assign(this.#selection, { query, despiteQuery: [] });
    this.update();
  }

  #unfold(note: HTMLElement): void {
    this.#selection.unfolded.push(idOf(note));
    setFolded(this.#view.site, note, false);
  }

  #reveal(notes: HTMLElement[]): void {
    const { shown, unfolded, despiteQuery } = this.#selection;
    for (const ids of [shown, unfolded, despiteQuery])
      ids.push(...notes.map(idOf).filter((id) => !ids.includes(id)));
    this.update();
  }

  #revealAll(): void {
    const { root } = this.#view;
    const place = currentPlace(root);
    this.#reveal(all(root, ".mn-note"));
    if (place) returnTo(root, place);
  }
}
