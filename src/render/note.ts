import { renderMarkdown } from "./markdown.ts";
import { renderPlain } from "./plain.ts";

/** A note's text as HTML that is safe to put on any page. */
export function renderNote(text: string, markup: "plain" | "markdown"): string {
  return markup === "plain" ? renderPlain(text) : renderMarkdown(text);
}
