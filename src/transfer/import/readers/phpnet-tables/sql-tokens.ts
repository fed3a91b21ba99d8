import { IMPORT_LIMITS } from "../../limits.ts";
import { unescaped } from "./escapes.ts";

export interface Token {
  /** A `word` is a keyword, a bare name or a number. A quoted name is `quoted`, as a string is. */
  kind: "word" | "quoted" | "sign";
  text: string;
}

const NEXT = /(--(?!\S)|#|^```)|(\/\*)|(['"`])|([\w$-]+(?:\.\d+)?)|\S/g;
const QUOTE_OR_ESCAPE = /['"`\\]/g;

/** Splits MySQL's SQL into tokens, a line at a time. Only quotes and remarks go on past a line. */
export class SqlTokens {
  #quote: string | undefined;
  #quoted = "";
  #isInRemark = false;

  get isOpen(): boolean {
    return this.#quote !== undefined || this.#isInRemark;
  }

  *take(line: string): Generator<Token> {
    let at = 0;
    while (at <= line.length) {
      if (this.#isInRemark) {
        const end = line.indexOf("*/", at);
        if (end === -1) return;
        this.#isInRemark = false;
        at = end + 2;
      } else if (this.#quote !== undefined) {
        at = this.#readQuoted(line, at);
        if (this.#quote === undefined) yield { kind: "quoted", text: this.#quoted };
      } else {
        NEXT.lastIndex = at;
        const [text, restOfLine, remark, quote, word] = NEXT.exec(line) ?? [];
        if (text === undefined || restOfLine) return;
        at = NEXT.lastIndex;
        this.#isInRemark = remark !== undefined;
        this.#quote = quote;
        this.#quoted = "";
        if (!remark && !quote) yield { kind: word ? "word" : "sign", text };
      }
    }
  }

  /** Reads up to the closing quote or past the line's end, and gives the position after that. */
  #readQuoted(line: string, start: number): number {
    let at = start;
    while (at <= line.length) {
      QUOTE_OR_ESCAPE.lastIndex = at;
      const index = QUOTE_OR_ESCAPE.exec(line)?.index ?? line.length;
      const [sign = "\n", next = "\n"] = [line[index], line[index + 1]];
      this.#add(line.slice(at, index));
      const isEscape = sign === "\\" && this.#quote !== "`";
      const isQuote = sign === this.#quote;
      if (isQuote && next !== sign) {
        this.#quote = undefined;
        return index + 1;
      }
      this.#add(isEscape ? unescaped(next) : sign);
      at = index + (isEscape || isQuote ? 2 : 1);
    }
    return at;
  }

  /** What is kept of a value over the limit is long enough to have its row skipped. */
  #add(text: string): void {
    if (this.#quoted.length <= IMPORT_LIMITS.entry) this.#quoted += text;
  }
}
