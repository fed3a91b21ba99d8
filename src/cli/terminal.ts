import { number } from "../core/wording.ts";
import type { Progress } from "../system/progress.ts";
import { SECOND } from "../system/time.ts";

const CLEAR_LINE = "\r\u001b[K";

/** Results go to standard output; progress and warnings go to standard error. */
export class Terminal {
  readonly #isJson: () => boolean;
  #step = "";
  #shownAt = 0;
  #lineIsOpen = false;

  constructor(isJson: () => boolean) {
    this.#isJson = isJson;
  }

  /** Prints a command's result: `data` for programs, `text` for people. */
  report(data: unknown, text: string): void {
    this.#closeLine();
    const output = this.#isJson() ? JSON.stringify(data) : printable(text);
    if (output !== "") process.stdout.write(`${output}\n`);
  }

  readonly warn = (message: string): void => {
    this.#closeLine();
    process.stderr.write(`${printable(message)}\n`);
  };

  /** Redraws one line on a terminal. Into a log it writes a line now and then. */
  readonly progress: Progress = (step, done, total) => {
    const { isTTY } = process.stderr;
    const now = performance.now();
    if (step !== this.#step) this.#shownAt = now;
    this.#step = done === total ? "" : step;
    if (now - this.#shownAt < (isTTY ? SECOND / 10 : SECOND)) return;
    this.#shownAt = now;
    const line = `${step}: ${number(done)}${total === undefined ? "" : ` of ${number(total)}`}`;
    process.stderr.write(isTTY ? CLEAR_LINE + line : `${line}\n`);
    this.#lineIsOpen = isTTY;
  };

  #closeLine(): void {
    if (this.#lineIsOpen) process.stderr.write(CLEAR_LINE);
    this.#lineIsOpen = false;
  }
}

/** What a reader typed must not be able to steer a moderator's terminal. */
function printable(text: string): string {
  return text
    .replaceAll("\r\n", "\n")
    .replace(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu, (character) => {
      return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
    });
}
