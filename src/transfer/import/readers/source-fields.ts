import { IMPORT_LIMITS, tooMany } from "../limits.ts";
import type { LeftOver } from "../record.ts";
import { isLikeStatus, plainName } from "./field-names.ts";

const DEEPEST_FIELD = 2;
/** A longer key names no field that is known here. */
const LONGEST_KEY = 200;

/** Whatever its field is called, such a value is a status. */
const HIDING_WORD =
  /^(spam|deleted|removed|trash(ed)?|rejected|hidden|pending|unapproved|waiting)$/i;

interface SourceField {
  /** As the source writes it, such as `author.website`. */
  name: string;
  value: string;
  /** Whether the value only counts the members of a list. */
  isList: boolean;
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
  /** The fields that no reader can ask for, because an earlier one has the same plain name. */
  readonly #namesakes: string[] = [];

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
        else fields.#add(name, textOf(value), typeof value === "object");
      }
    };
    addAll(object, "", 0);
    return fields;
  }

  #add(name: string, value: string, isList = false): void {
    const plain = plainName(name);
    const field: SourceField = { name, value, isList, use: "none" };
    if (!this.#fields.get(plain)?.value) this.#fields.set(plain, field);
    else if (value !== "") this.#namesakes.push(name);
  }

  /** Whether the entry has such a field, even an empty one. This does not count as using it. */
  has(name: string): boolean {
    return this.#fields.has(plainName(name));
  }

  /** A field's value. This does not count as using it either. */
  peek(name: string): string | undefined {
    return this.#fields.get(plainName(name))?.value;
  }

  /** The plain names of all fields. */
  names(): string[] {
    return [...this.#fields.keys()];
  }

  /** The plain names of the fields that have a value, other than lists. */
  filledNames(): string[] {
    const names: string[] = [];
    for (const [plain, { value, isList }] of this.#fields) {
      if (value !== "" && !isList) names.push(plain);
    }
    return names;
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
    const left: LeftOver = {
      unused: [...this.#namesakes],
      likeStatus: this.#namesakes.filter(isLikeStatus),
    };
    for (const { name, value, use } of this.#fields.values()) {
      if (use !== "taken" && value !== "") left.unused.push(name);
      if (use === "none" && (isLikeStatus(name) || HIDING_WORD.test(value)))
        left.likeStatus.push(name);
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
