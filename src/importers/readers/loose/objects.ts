import { type Fields, findFields, pickFields, plainName } from "./fields.ts";

const NESTED = /^(comments|replies|children|notes|data|items|results)$/i;
const DEEPEST_FIELD = 2;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An object's values as text, by plain name. `author: {name}` is `authorname`. */
export function valuesOf(object: object, prefix = "", depth = 0): Map<string, string> {
  const values = new Map<string, string>();
  for (const [key, value] of Object.entries(object)) {
    // MongoDB wraps values, as in `{"$date": …}`, and WordPress's API, as in `{"rendered": …}`.
    const isWrapper = depth > 0 && (key.startsWith("$") || key === "rendered");
    const name = isWrapper ? prefix : prefix + plainName(key);
    if (isObject(value) && depth < DEEPEST_FIELD) {
      for (const [inner, text] of valuesOf(value, name, depth + 1)) values.set(inner, text);
    } else if (typeof value !== "object" && value !== "") {
      values.set(name, String(value));
    }
  }
  return values;
}

export function fieldsOf(values: Map<string, string>): Fields {
  return pickFields(findFields([...values.keys()]), [...values.values()]);
}

/**
 * The comments in an object: itself, and those listed inside it, which take its page. One that
 * only lists others, such as `{"page": …, "comments": […]}`, is no comment.
 */
export function* commentsIn(root: object): Generator<Fields> {
  const queue: { object: object; above: Fields }[] = [{ object: root, above: {} }];
  for (const { object, above } of queue) {
    const fields = { ...above, ...fieldsOf(valuesOf(object)) };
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
