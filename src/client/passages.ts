import { NOT_TEXT } from "../bundle/page-text.ts";
import { goToNote } from "./addresses.ts";
import { closestTo, focusOn, one } from "./dom.ts";
import { suggestCorrection } from "./kinds.ts";
import { blocksOfPage, firstBlockFor } from "./passages/blocks.ts";
import { isAt, type Mark, markPassages, matchFont } from "./passages/marks.ts";
import { type Choices, PassageMenu } from "./passages/menu.ts";
import { BLOCKS, PageText, rangeAround, scrollTo } from "./passages/page-text.ts";
import { uncover } from "./passages/uncover.ts";
import { openNewForm, setQuote } from "./quoting.ts";
import { SEEK_EVENT } from "./rest.ts";
import type { View } from "./view.ts";

// The part of the script that ties notes to passages of the page, in both directions.

/** A selection or a page that is still changing is left alone for this long. */
const SETTLING_MS = 150;
const CONTROLS = "a, button, input, label, select, summary, textarea, [contenteditable]";

const menu = new PassageMenu();
let views: View[] = [];
let marks: Mark[] = [];
/** The section whose reader is choosing among the page's blocks. */
let choosing: View | undefined;

/** Takes on a section, or looks at its notes again. `event` is the one that this script was loaded for. */
export function start(view: View, event?: Event): void {
  if (!views.includes(view)) views.push(view);
  refresh();
  if (event instanceof MouseEvent) clicked(event);
  if (event) selected();
}

function refresh(): void {
  views = views.filter(({ root }) => root.isConnected);
  marks = markPassages(views);
  if (!menu.choices) close();
}

function close(): void {
  choosing = undefined;
  menu.close();
}

/** Of the sections that take notes, the first one after the passage. */
function viewFor(range: Range): View | undefined {
  const open = views.filter(({ root }) => root.isConnected && one(root, ".mn-new"));
  return open.find(({ root }) => range.comparePoint(root, 0) > 0) ?? open.at(-1);
}

/** The choice to write about a range, if it holds any of the page's text. */
function writing(view: View | undefined, range: Range): Choices {
  const page = new PageText();
  const passage = page.passageOf(range);
  if (!view || !passage) return {};
  return {
    write() {
      close();
      const form = openNewForm(view);
      if (!form) return;
      suggestCorrection(form);
      setQuote(view, form, page.quoteOf(passage));
      matchFont(one(form, ".mn-quote"), page.rangeOf(passage));
      one(form, "textarea")?.focus({ preventScroll: true });
      form.scrollIntoView({ block: "center" });
    },
  };
}

function reading(mark: Mark | undefined): Choices {
  if (!mark) return {};
  return {
    read() {
      close();
      const { view, note } = mark;
      if (typeof note === "number") {
        view.root.dispatchEvent(new CustomEvent(SEEK_EVENT, { detail: note }));
      } else {
        goToNote(document, note);
        focusOn(note, { preventScroll: true });
      }
    },
  };
}

/** Whether the menu is there because of a selection, and so goes with it. */
let isForSelection = false;

function offer(range: Range, mark: Mark | undefined, isSelected: boolean): void {
  const view = viewFor(range);
  const choices = { ...reading(mark), ...writing(view, range) };
  const host = view ?? mark?.view;
  isForSelection = isSelected;
  if (host && Object.keys(choices).length > 0) menu.show(host, range, choices, { isSelected });
  else close();
}

function selected(): void {
  const selection = getSelection();
  if (selection?.rangeCount && !selection.isCollapsed) {
    const range = selection.getRangeAt(0).cloneRange();
    choosing = undefined;
    offer(
      range,
      marks.find((mark) => overlaps(mark.range, range)),
      true,
    );
  } else if (isForSelection && !menu.contains(document.activeElement)) {
    close();
  }
}

function overlaps(a: Range, b: Range): boolean {
  return (
    a.compareBoundaryPoints(Range.END_TO_START, b) < 0 &&
    a.compareBoundaryPoints(Range.START_TO_END, b) > 0
  );
}

function clicked(event: MouseEvent): void {
  const note = closestTo(event, ".mn-show-passage")?.parentElement;
  const wanted = marks.find((mark) => mark.note === note);
  const isHandled = closestTo(event, ".mn-passage-menu, .mn-tool");
  if (wanted) showPassage(wanted);
  else if (isHandled || getSelection()?.isCollapsed === false) return;
  else if (closestTo(event, `${NOT_TEXT}, ${CONTROLS}`)) close();
  else clickedOnText(event);
}

function clickedOnText(event: MouseEvent): void {
  const block = closestTo(event, "pre") ?? (choosing && closestTo(event, BLOCKS));
  const mark = marks.find((each) => isAt(each, event));
  if (choosing && block) chooseBlock(choosing, block);
  else if (mark) offer(mark.range, mark, false);
  else if (block) offer(rangeAround(block), undefined, false);
  else close();
}

async function showPassage(mark: Mark): Promise<void> {
  await uncover(mark.range.startContainer);
  scrollTo(mark.range);
  isForSelection = false;
  menu.show(mark.view, mark.range, reading(mark));
  menu.focus();
}

/** Lets a reader step through the page's blocks, without having to select. */
export function choosePassage(view: View): void {
  start(view);
  const first = firstBlockFor(view.root);
  if (!first) return;
  getSelection()?.removeAllRanges();
  scrollTo(rangeAround(first));
  chooseBlock(view, first);
  menu.focus();
}

function chooseBlock(view: View, block: HTMLElement): void {
  const range = rangeAround(block);
  const step = (by: number) => (): void => {
    const blocks = blocksOfPage();
    const next = blocks[blocks.findIndex((each) => block.contains(each)) + by] ?? block;
    scrollTo(rangeAround(next));
    chooseBlock(view, next);
  };
  const giveUp = (): void => {
    close();
    one(view.root, ".mn-new [value=choose]")?.focus();
  };
  choosing = view;
  isForSelection = false;
  menu.show(view, range, {
    ...writing(view, range),
    previous: step(-1),
    next: step(1),
    close: giveUp,
  });
}

function pressed(event: KeyboardEvent): void {
  const { choices } = menu;
  if (!choices) return;
  const isOutside = !menu.contains(event.target);
  const actions: Record<string, (() => void) | undefined> = {
    Escape: choices.close ?? close,
    ArrowUp: isOutside ? undefined : choices.previous,
    ArrowDown: isOutside ? undefined : choices.next,
    // The menu stands last in its section, far from the passage in the order of the Tab key.
    Tab: isOutside && !event.shiftKey ? () => menu.focus() : undefined,
  };
  const action = actions[event.key];
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  action();
}

function onceSettled(work: () => void): () => void {
  let timer: number | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, SETTLING_MS);
  };
}

const refreshSoon = onceSettled(refresh);
// A framework that redraws the page leaves our ranges pointing at nothing.
new MutationObserver((changes) => {
  const isOurs = ({ target }: MutationRecord): boolean =>
    views.some(({ root }) => root.contains(target));
  if (!changes.every(isOurs)) refreshSoon();
}).observe(document, { subtree: true, childList: true, characterData: true });
document.addEventListener("selectionchange", onceSettled(selected));
document.addEventListener("click", clicked);
document.addEventListener("keydown", pressed, true);
document.addEventListener("focusin", ({ target }) => {
  const isElsewhere =
    !menu.contains(target) && target instanceof Element && target.matches(CONTROLS);
  if (isElsewhere && !choosing) close();
});
