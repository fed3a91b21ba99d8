import { IMPORT_LIMITS, type OverLimit, tooLong, tooMany } from "../limits.ts";

export interface RawRow {
  /** Counted from 0, with the empty rows. */
  index: number;
  /** Without its line end. Empty if it is over a limit. */
  text: string;
  excess: OverLimit | undefined;
  /** A stray quote is forgiven within a line. Across lines it would join comments into one. */
  hasOpenQuote: boolean;
  hasLineEnd: boolean;
}

/**
 * Finds where each row ends, by the parser's rules for quotes. The parser can only give up on a
 * long row, and does not count cells, so it is shown only the rows that are within the limits.
 */
export class RowSplitter {
  readonly #separator: string;
  readonly #trim: boolean;
  /** `quote` follows a quote in a quoted cell, which ends the cell unless it is doubled. */
  #state: "start" | "plain" | "quoted" | "quote" = "start";
  #index = 0;
  #open = "";
  #length = 0;
  #cells = 1;
  #cellSpansLines = false;
  #hasOpenQuote = false;

  constructor(separator: string, trim: boolean) {
    this.#separator = separator;
    this.#trim = trim;
  }

  /** The rows that end in this piece, which must not end inside a CRLF. Empty lines give none. */
  take(piece: string): RawRow[] {
    const rows: RawRow[] = [];
    let start = 0;
    for (let at = 0; at < piece.length; at += 1) {
      const character = piece.charAt(at);
      const isLineEnd = character === "\n" || character === "\r";
      if (this.#state === "quoted") {
        if (character === '"') this.#state = "quote";
        else if (isLineEnd) this.#cellSpansLines = true;
      } else if (isLineEnd) {
        this.#add(piece.slice(start, at));
        if (this.#length > 0) rows.push(this.#endRow(true));
        this.#index += 1;
        if (piece.startsWith("\r\n", at)) at += 1;
        start = at + 1;
      } else {
        this.#outsideQuotes(character);
      }
    }
    this.#add(piece.slice(start));
    return rows;
  }

  /** The last row, if no line end follows it. */
  finish(): RawRow[] {
    this.#hasOpenQuote ||= this.#state === "quoted";
    return this.#length > 0 ? [this.#endRow(false)] : [];
  }

  #outsideQuotes(character: string): void {
    if (character === this.#separator) {
      this.#cells += 1;
      this.#state = "start";
      this.#cellSpansLines = false;
    } else if (this.#state === "plain") {
      return;
    } else if (character === '"') {
      this.#state = "quoted";
    } else if (this.#state === "quote") {
      this.#hasOpenQuote ||= this.#cellSpansLines;
      this.#state = "plain";
    } else if (!(this.#trim && /\s/.test(character))) {
      this.#state = "plain";
    }
  }

  #add(text: string): void {
    this.#length += text.length;
    this.#open = this.#length > IMPORT_LIMITS.entry ? "" : this.#open + text;
  }

  #excess(): OverLimit | undefined {
    const { entry, cells } = IMPORT_LIMITS;
    if (this.#cells > cells) return tooMany("cells", cells);
    return this.#length > entry ? tooLong("it", entry) : undefined;
  }

  #endRow(hasLineEnd: boolean): RawRow {
    const excess = this.#excess();
    const text = excess ? "" : this.#open;
    const row = { index: this.#index, text, excess, hasOpenQuote: this.#hasOpenQuote, hasLineEnd };
    this.#state = "start";
    this.#open = "";
    this.#length = 0;
    this.#cells = 1;
    this.#cellSpansLines = false;
    this.#hasOpenQuote = false;
    return row;
  }
}
