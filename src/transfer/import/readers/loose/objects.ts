import { withinLimits } from "../../limits.ts";
import type { LeftOver, Skipped } from "../../record.ts";
import { isObject, SourceFields } from "../source-fields.ts";
import { type Fields, takeFields } from "./fields.ts";

const NESTED = /^(comments|replies|children|notes|data|items|results)$/i;

export interface Comment {
  fields: Fields;
  leftOver: LeftOver;
}

/**
 * The comments in an object: itself, and those listed inside it, which take its page. One that
 * only lists others, such as `{"page": …, "comments": […]}`, is no comment.
 */
export function* commentsIn(
  root: Record<string, unknown>,
  place: string,
): Generator<Comment | Skipped> {
  const queue: { object: Record<string, unknown>; above: Fields }[] = [{ object: root, above: {} }];
  for (const { object, above } of queue) {
    const source = withinLimits(place, () => SourceFields.ofObject(object));
    if ("reason" in source) {
      yield source;
      continue;
    }
    const fields = { ...above, ...takeFields(source) };
    const lists = Object.entries(object).filter(([key, value]) => {
      return NESTED.test(key) && Array.isArray(value);
    });
    source.take(...lists.map(([key]) => key));
    const inner = lists.flatMap(([, list]) => list).filter(isObject);
    const isComment =
      lists.length === 0 || (fields.text ?? fields.html ?? fields.date) !== undefined;
    if (isComment && inner.length > 0) fields.key ??= `${fields.date}#${fields.author}`;
    if (isComment) yield { fields, leftOver: source.leftOver() };
    const passed = isComment
      ? { page: fields.page, parent: fields.key }
      : { page: fields.page ?? fields.key };
    for (const each of inner) queue.push({ object: each, above: passed });
  }
}
