import { IMPORT_LIMITS, tooMany } from "../limits.ts";
import type { LeftOver } from "../record.ts";
import { plainName } from "./loose/fields.ts";

const DEEPEST_FIELD = 2;
/** A longer key names no field that is known here. */
const LONGEST_KEY = 200;

/** Matched against plain names. Which value means "public" cannot be told from such a name. */
const LIKE_A_STATUS =
  /status|state$|approv|pending|moderat|review|publish|public|visib|hidden|hide|privat|secret|draft|delet|remov|trash|spam|reject|block|bann|waiting/;

interface SourceField {
  /** As the source writes it, such as `author.website`. */
  name: string;
  value: string;
  use: "none" | "known" | "taken";
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * The values of one entry of an input, as text. A reader asks for them by name, in which case and
 * punctuation do not count. What it never asked for is left over, and the report names it.
 */
export class SourceFields {
  readonly #fields = new Map<string, SourceField>();

  static ofRow(names: readonly string[], cells: readonly string[]): SourceFields {
    const fields = new SourceFields();
    for (const [index, name] of names.entries()) fields.#add(name, cells[index] ?? "");
    return fields;
  }

  /** `author: {name}` is `author.name`. A list is a field whose value is its length. */
  static ofObject(object: Record<string, unknown>): SourceFields {
    const fields = new SourceFields();
    let count = 0;
    const addAll = (inner: Record<string, unknown>, prefix: string, depth: number): void => {
      const keys = Object.keys(inner);
      count += keys.length;
      if (count > IMPORT_LIMITS.fields) throw tooMany("fields", IMPORT_LIMITS.fields);
      for (const key of keys.filter(({ length }) => length <= LONGEST_KEY)) {
        const value = inner[key];
        // MongoDB wraps values, as in `{"$date": …}`, and WordPress's API, as in `{"rendered": …}`.
        const isWrapper = depth > 0 && (key.startsWith("$") || key === "rendered");
        const name = isWrapper ? prefix : [prefix, key].filter(Boolean).join(".");
        if (isObject(value) && depth < DEEPEST_FIELD) addAll(value, name, depth + 1);
        else fields.#add(name, textOf(value));
      }
    };
    addAll(object, "", 0);
    return fields;
  }

  #add(name: string, value: string): void {
    const plain = plainName(name);
    if (!this.#fields.get(plain)?.value) this.#fields.set(plain, { name, value, use: "none" });
  }

  /** Whether the entry has such a field, even an empty one. This does not count as using it. */
  has(name: string): boolean {
    return this.#fields.has(plainName(name));
  }

  /** The first value that is not empty. The names mean the same, so all of them count as used. */
  take(...names: string[]): string | undefined {
    const fields = names.flatMap((name) => this.#fields.get(plainName(name)) ?? []);
    for (const field of fields) field.use = "taken";
    return fields.find(({ value }) => value !== "")?.value;
  }

  /** These are not used, but are known to say nothing of whether the comment is public. */
  passOver(...names: string[]): void {
    for (const name of names) {
      const field = this.#fields.get(plainName(name));
      if (field?.use === "none") field.use = "known";
    }
  }

  leftOver(): LeftOver {
    const left: LeftOver = { unused: [], likeStatus: [] };
    for (const [plain, { name, value, use }] of this.#fields) {
      if (use !== "taken" && value !== "") left.unused.push(name);
      if (use === "none" && LIKE_A_STATUS.test(plain)) left.likeStatus.push(name);
    }
    return left;
  }
}

function textOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (typeof value !== "object") return String(value);
  const { length } = Object.keys(value);
  return length === 0 ? "" : String(length);
}
