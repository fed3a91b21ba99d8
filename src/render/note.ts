import { renderMarkdown } from "./markdown.ts";
import { renderPlain } from "./plain.ts";

/**
 * A note's text as HTML that is safe to put on any page. In a text that `isConverted` from HTML, no
 * unfenced code is looked for, since the converter's escapes would show in it.
 */
export function renderNote(
  text: string,
  markup: "plain" | "markdown",
  isConverted = false,
): string {
  return markup === "plain" ? renderPlain(text) : renderMarkdown(text, isConverted);
}
