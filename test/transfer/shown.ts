import { renderMarkdown } from "../../src/render/markdown.ts";

/** A note's HTML, without the attributes and line ends that the renderer adds. */
export function bare(html) {
  return html.replace(/ (dir|rel|class|tabindex)="[^"]*"/g, "").replace(/(?<=>)\n/g, "");
}

export const shown = (markdown) => bare(renderMarkdown(markdown));
export const linksIn = (html) => Array.from(html.matchAll(/href="([^"]*)"/g), ([, href]) => href);
