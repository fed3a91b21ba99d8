import { requireRoomFor, shownLength } from "./limits.ts";
import { type Run, type Style, writeLine } from "./line.ts";

/** Gathers text into lines, lines into paragraphs, and paragraphs and other blocks into a list. */
export class Flow {
  readonly #blocks: string[] = [];
  #lines: string[] = [];
  #runs: Run[] = [];
  /** The length of what is written, and about what the open line will add to it. */
  #length = 0;
  #pending = 0;
  #href: string | undefined;

  addText(text: string, style: Style): void {
    if (text !== "") {
      // Each stretch of a link writes its target again.
      const target = style.href === this.#href ? "" : (style.href ?? "");
      this.#pending += shownLength(text) + target.length;
      this.#href = style.href;
      requireRoomFor(this.#length + this.#pending);
    }
    this.#runs.push({ ...style, text: style.isCode ? text : text.replace(/[ \t\n]+/g, " ") });
  }

  /** An empty line ends the paragraph. */
  endLine(): void {
    const line = writeLine(this.#runs);
    this.#runs = [];
    this.#pending = 0;
    this.#href = undefined;
    if (line.trim() !== "") {
      this.#count(line);
      this.#lines.push(line);
    } else if (this.#lines.length > 0) {
      this.#blocks.push(this.#lines.join("\n"));
      this.#lines = [];
    }
  }

  endParagraph(): void {
    if (this.#runs.length > 0) this.endLine();
    if (this.#lines.length > 0) this.endLine();
  }

  addBlock(markdown: string): void {
    this.endParagraph();
    this.#count(markdown);
    if (markdown !== "") this.#blocks.push(markdown);
  }

  finish(): string[] {
    this.endParagraph();
    return this.#blocks;
  }

  #count(markdown: string): void {
    this.#length += markdown.length;
    requireRoomFor(this.#length);
  }
}
