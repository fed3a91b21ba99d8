const PARTS_PER_RUN = 4096;
const ENTITIES = new Map(Object.entries({ "&": "&amp;", "<": "&lt;", '"': "&quot;" }));

/**
 * The text of one element, up to a limit. It may come a character at a time, and a string that is
 * built with `+=` takes 32 bytes for each part, so the parts are joined as they gather.
 */
export class ElementText {
  #room: number;
  readonly #runs: string[] = [];
  #parts: string[] = [];

  constructor(longest: number) {
    this.#room = longest;
  }

  add(text: string): void {
    this.#room -= text.length;
    if (this.#room < 0) return;
    this.#parts.push(text);
    if (this.#parts.length < PARTS_PER_RUN) return;
    this.#runs.push(this.#parts.join(""));
    this.#parts = [];
  }

  /** Adds a text with an entity for each of the `special` characters, while there is room. */
  addEscaped(text: string, special: RegExp): void {
    let done = 0;
    for (const { 0: character, index } of text.matchAll(special)) {
      if (this.#room < 0) return;
      this.add(text.slice(done, index));
      this.add(ENTITIES.get(character) ?? character);
      done = index + 1;
    }
    this.add(text.slice(done));
  }

  /** Gives `undefined` if it went over the limit. */
  whole(): string | undefined {
    return this.#room < 0 ? undefined : this.#runs.join("") + this.#parts.join("");
  }
}
