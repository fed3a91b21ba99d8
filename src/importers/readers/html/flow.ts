import { type Run, type Style, writeLine } from "./line.ts";

/** Gathers text into lines, lines into paragraphs, and paragraphs and other blocks into a list. */
export class Flow {
  readonly #blocks: string[] = [];
  #lines: string[] = [];
  #runs: Run[] = [];

  addText(text: string, style: Style): void {
    this.#runs.push({ ...style, text: style.isCode ? text : text.replace(/[ \t\n]+/g, " ") });
  }

  /** An empty line ends the paragraph. */
  endLine(): void {
    const line = writeLine(this.#runs);
    this.#runs = [];
    if (line.trim() !== "") {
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
    if (markdown !== "") this.#blocks.push(markdown);
  }

  finish(): string[] {
    this.endParagraph();
    return this.#blocks;
  }
}
