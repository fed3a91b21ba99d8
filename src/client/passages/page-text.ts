import { contentOf, NOT_TEXT } from "../../bundle/page-text.ts";
import { type Passage, type Quote, quoteOf } from "../../bundle/passage.ts";
import { all } from "../dom.ts";
import { isShown, shownElementAt } from "./visibility.ts";

export const BLOCKS = "p, pre, li, dt, dd, td, th, h1, h2, h3, h4, h5, h6, figcaption, summary";
/** Tabs stand apart on the screen, with no space between them in the HTML. */
const SET_APART = `${BLOCKS}, div, br, [role=tab], input + label, label + label, label:has(+ label)`;

/** Stands for each space outside code, where a run of them shows as one. */
const GAP = "\f";
const GAPS = /\n*\f[\f\n]*/g;

interface Piece {
  node: Text;
  start: number;
}

export function pageContent(): HTMLElement {
  return (
    contentOf<HTMLElement>((selector, within) => all(within ?? document, selector)) ?? document.body
  );
}

/** The page's text as `scan` reads it, with the way from an offset in it to the DOM and back. It only reads the DOM. */
export class PageText {
  readonly text: string = "";
  readonly #pieces: Piece[] = [];

  constructor() {
    const walker = document.createTreeWalker(
      pageContent(),
      NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT,
      (node) =>
        node instanceof Element && node.matches(NOT_TEXT)
          ? NodeFilter.FILTER_REJECT
          : NodeFilter.FILTER_ACCEPT,
    );
    for (let node = walker.nextNode(); node; node = walker.nextNode()) {
      // Spaces play no part in finding a quote. This keeps it readable.
      if (startsLine(node) && !this.text.endsWith("\n")) this.text += "\n";
      if (node instanceof Text) {
        this.#pieces.push({ node, start: this.text.length });
        // Outside code, a line break in the HTML shows as a space.
        this.text += node.parentElement?.closest("pre") ? node.data : node.data.replace(/\s/g, GAP);
      }
    }
  }

  quoteOf({ start, end }: Passage): Quote {
    const tidy = (text: string): string =>
      text.replace(GAPS, (gap) => (gap.includes("\n") ? "\n" : " "));
    const { exact, prefix, suffix } = quoteOf(this.text, start, end);
    return { exact: tidy(exact), prefix, suffix };
  }

  rangeOf({ start, end }: Passage): Range | undefined {
    const first = this.#pieces.find((piece) => piece.start + piece.node.length > start);
    const last = this.#pieces.findLast((piece) => piece.start < end);
    if (!first || !last) return undefined;
    const range = new Range();
    range.setStart(first.node, Math.max(0, start - first.start));
    range.setEnd(last.node, Math.min(last.node.length, end - last.start));
    return range;
  }

  /**
   * The part of the page's text that a range covers, without spaces at its ends, if there is any.
   * It ends where hidden text begins: `scan` cannot tell what is hidden, and would not find a quote with a gap.
   */
  passageOf(range: Range): Passage | undefined {
    const covered = firstShownRun(
      this.#pieces.filter(({ node }) => range.intersectsNode(node) && textIn(range, node).trim()),
    );
    const [first, last] = [covered[0], covered.at(-1)];
    if (!first || !last) return undefined;
    const from = first.start + (first.node === range.startContainer ? range.startOffset : 0);
    const to = last.start + (last.node === range.endContainer ? range.endOffset : last.node.length);
    const text = this.text.slice(from, to);
    const start = from + text.length - text.trimStart().length;
    const end = start + text.trim().length;
    return start < end ? { start, end } : undefined;
  }
}

function startsLine(node: Node): boolean {
  const isSetApart = (each: Node | null): boolean =>
    each instanceof Element && each.matches(SET_APART);
  // Code has line breaks of its own between its blocks.
  return (
    isSetApart(node) || (isSetApart(node.previousSibling) && !node.parentElement?.closest("pre"))
  );
}

function textIn(range: Range, node: Text): string {
  return node.data.slice(
    node === range.startContainer ? range.startOffset : 0,
    node === range.endContainer ? range.endOffset : node.length,
  );
}

function firstShownRun(pieces: Piece[]): Piece[] {
  const run: Piece[] = [];
  for (const piece of pieces) {
    if (isShown(piece.node)) run.push(piece);
    else if (run.length > 0) break;
  }
  return run;
}

export function rangeAround(element: Element): Range {
  const range = new Range();
  range.selectNodeContents(element);
  return range;
}

export function scrollTo(range: Range): void {
  shownElementAt(range).scrollIntoView({ block: "center", behavior: "instant" });
}
