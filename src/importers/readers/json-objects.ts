import { basename } from "node:path";
import { messageOf } from "../../refusal.ts";
import { damaged } from "../input.ts";
import { quoted } from "./skipped.ts";
import { textOf, withPlainLineEnds } from "./text.ts";

export interface PlacedObject {
  place: string;
  object: object;
}

const LONGEST_OBJECT = 64 * 1024 * 1024;
const STRING_OR_LONG_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.eE+-])(\d{16,})(?![\d.eE])/g;

/** The objects of a JSON file, one at a time: a line each, spread over lines, or in one array. */
export async function* jsonObjects(path: string): AsyncGenerator<PlacedObject> {
  const splitter = new Splitter(basename(path));
  for await (const piece of textOf(path)) yield* splitter.take(withPlainLineEnds(piece));
  splitter.finish();
}

/** Finds where each outermost object ends. `JSON.parse` judges all that lies inside it. */
class Splitter {
  readonly #name: string;
  #line = 1;
  #firstLine = 1;
  #open = "";
  #braces = 0;
  #brackets = 0;
  #state: "code" | "string" | "escape" | "remark" = "code";

  constructor(name: string) {
    this.#name = name;
  }

  *take(text: string): Generator<PlacedObject> {
    let start = 0;
    for (let at = 0; at < text.length; at += 1) {
      const character = text.charAt(at);
      if (this.#braces === 0) {
        start = at;
        this.#between(character, text.slice(at, at + 20));
      } else {
        this.#inside(character);
        if (this.#braces === 0) yield this.#parse(text.slice(start, at + 1));
      }
      if (character === "\n") this.#line += 1;
    }
    if (this.#braces > 0) this.#open += text.slice(start);
    if (this.#open.length > LONGEST_OBJECT) this.#refuse("an object is over 64 MB long");
  }

  finish(): void {
    if (this.#braces > 0) this.#refuse("the file ends inside an object");
    if (this.#brackets > 0) this.#refuse("the file ends inside an array");
  }

  #between(character: string, ahead: string): void {
    this.#firstLine = this.#line;
    if (character === "\n") this.#state = "code";
    if (this.#state === "remark") return;
    // A comment, or the code fence that came along from a chat.
    if ("`#/".includes(character)) this.#state = "remark";
    else if (character === "{") this.#braces = 1;
    else if (character === "[") this.#brackets += 1;
    else if (character === "]") this.#brackets -= 1;
    else if (!/[\s,]/.test(character)) this.#refuse(`${quoted(ahead)} is not a JSON object`);
  }

  #inside(character: string): void {
    if (this.#state === "escape") {
      this.#state = "string";
    } else if (this.#state === "string") {
      if (character === "\\") this.#state = "escape";
      else if (character === '"') this.#state = "code";
      else if (character === "\n") this.#refuse("a line ends inside a string");
    } else if (character === '"') this.#state = "string";
    else if (character === "{") this.#braces += 1;
    else if (character === "}") this.#braces -= 1;
  }

  #parse(end: string): PlacedObject {
    const json = this.#open + end;
    this.#open = "";
    try {
      return { place: this.#place(), object: JSON.parse(withLongIdsQuoted(json)) };
    } catch (error) {
      return this.#refuse(messageOf(error));
    }
  }

  #place(): string {
    return `${this.#name}, line ${this.#firstLine}`;
  }

  #refuse(cause: string): never {
    throw damaged(`${this.#place()},`, cause);
  }
}

/** As numbers, ids of 16 digits and more would be rounded, and run together. */
function withLongIdsQuoted(json: string): string {
  if (!/:\s?\d{16}/.test(json)) return json;
  return json.replace(STRING_OR_LONG_NUMBER, (match, digits) => (digits ? `"${digits}"` : match));
}
