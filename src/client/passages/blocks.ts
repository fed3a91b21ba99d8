import { NOT_TEXT } from "../../bundle/page-text.ts";
import { all, one } from "../dom.ts";
import { BLOCKS, pageContent } from "./page-text.ts";
import { isShown } from "./visibility.ts";

const HEADINGS = "h1, h2, h3, h4, h5, h6";

/** The page's code blocks, and the smallest of its other blocks, in order. */
export function blocksOfPage(): HTMLElement[] {
  return all(pageContent(), BLOCKS).filter(
    (block) =>
      block.offsetHeight > 0 &&
      block.textContent?.trim() &&
      !block.closest(NOT_TEXT) &&
      !one(block, BLOCKS) &&
      isShown(block),
  );
}

/**
 * Where the text that a section is about begins: after the page's heading, or the section before.
 * A reader who came by a link to an anchor in that text begins there.
 */
export function firstBlockFor(section: HTMLElement): HTMLElement | undefined {
  const landmarks = [
    one(pageContent(), "h1"),
    ...all(document, ".mirrornotes, :target:not(.mirrornotes *)"),
  ].filter((each): each is HTMLElement => each !== null && isBefore(each, section));
  const blocks = blocksOfPage();
  const first = blocks.find(
    (block) =>
      !block.matches(HEADINGS) &&
      landmarks.every((landmark) => landmark === block || isBefore(landmark, block)),
  );
  return first ?? blocks[0];
}

function isBefore(first: Node, second: Node): boolean {
  return Boolean(first.compareDocumentPosition(second) & Node.DOCUMENT_POSITION_FOLLOWING);
}
