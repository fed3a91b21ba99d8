import { IMPORT_LIMITS, tooMany, withinLimits } from "../../limits.ts";
import type { Skipped } from "../../record.ts";
import { type Fields, findFields, pickFields, plainName } from "./fields.ts";

const NESTED = /^(comments|replies|children|notes|data|items|results)$/i;
const DEEPEST_FIELD = 2;
/** A longer key names no field that is known here. */
const LONGEST_KEY = 200;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An object's values as text, by plain name. `author: {name}` is `authorname`. */
export function valuesOf(root: Record<string, unknown>): Map<string, string> {
  const values = new Map<string, string>();
  let count = 0;
  function add(object: Record<string, unknown>, prefix: string, depth: number): void {
    const keys = Object.keys(object);
    count += keys.length;
    if (count > IMPORT_LIMITS.fields) throw tooMany("fields", IMPORT_LIMITS.fields);
    for (const key of keys.filter(({ length }) => length <= LONGEST_KEY)) {
      const value = object[key];
      // MongoDB wraps values, as in `{"$date": …}`, and WordPress's API, as in `{"rendered": …}`.
      const isWrapper = depth > 0 && (key.startsWith("$") || key === "rendered");
      const name = isWrapper ? prefix : prefix + plainName(key);
      if (isObject(value) && depth < DEEPEST_FIELD) add(value, name, depth + 1);
      else if (typeof value !== "object" && value !== "") values.set(name, String(value));
    }
  }
  add(root, "", 0);
  return values;
}

export function fieldsOf(values: Map<string, string>): Fields {
  return pickFields(findFields([...values.keys()]), [...values.values()]);
}

/**
 * The comments in an object: itself, and those listed inside it, which take its page. One that
 * only lists others, such as `{"page": …, "comments": […]}`, is no comment.
 */
export function* commentsIn(
  root: Record<string, unknown>,
  place: string,
): Generator<Fields | Skipped> {
  const queue: { object: Record<string, unknown>; above: Fields }[] = [{ object: root, above: {} }];
  for (const { object, above } of queue) {
    const own = withinLimits(place, () => fieldsOf(valuesOf(object)));
    if ("reason" in own) {
      yield own;
      continue;
    }
    const fields = { ...above, ...own };
    const lists = Object.entries(object).filter(([key, value]) => {
      return NESTED.test(key) && Array.isArray(value);
    });
    const inner = lists.flatMap(([, list]) => list).filter(isObject);
    const isComment =
      lists.length === 0 || (fields.text ?? fields.html ?? fields.date) !== undefined;
    if (isComment && inner.length > 0) fields.key ??= `${fields.date}#${fields.author}`;
    if (isComment) yield fields;
    const passed = isComment
      ? { page: fields.page, parent: fields.key }
      : { page: fields.page ?? fields.key };
    for (const each of inner) queue.push({ object: each, above: passed });
  }
}
