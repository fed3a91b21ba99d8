import { isObject } from "../source-fields.ts";
import { itemsOf } from "./values.ts";

interface List {
  /** Such as `comments of /owner/repo/issues/7`. */
  name: string;
  found: number;
  /** What GitHub said of its length. */
  total: number | undefined;
  goesOn: boolean;
  hasLastPage: boolean;
}

/** GitHub gives no more at a time, and `gh issue list` does not ask for an issue's next comments. */
const FULL_PAGE = 100;
const MOST_NAMED = 20;

/** Compares what GitHub said of each list of threads, comments or replies with what the input has. */
export class Gaps {
  readonly #lists = new Map<string, List>();

  /** `page` is a connection, an array, or the length that REST gives in place of one. */
  expect(key: string, name: string, page: unknown): void {
    if (!page) return;
    const list = this.#list(key);
    list.name = name;
    const total = isObject(page) ? page.totalCount : page;
    if (typeof total === "number") list.total = total;
    const stated =
      isObject(page) && isObject(page.pageInfo) ? page.pageInfo.hasNextPage : undefined;
    list.goesOn ||= stated === true || itemsOf(page).length === FULL_PAGE;
    list.hasLastPage ||= stated === false;
  }

  count(key: string): void {
    this.#list(key).found += 1;
  }

  /** A sentence for each list that is not whole. */
  sentences(): string[] {
    const all = [...this.#lists.values()].flatMap((list) => sentenceOf(list) ?? []);
    if (all.length <= MOST_NAMED) return all;
    return [...all.slice(0, MOST_NAMED), `${all.length - MOST_NAMED} more lists are not whole.`];
  }

  #list(key: string): List {
    const list = this.#lists.get(key) ?? {
      name: key,
      found: 0,
      total: undefined,
      goesOn: false,
      hasLastPage: false,
    };
    this.#lists.set(key, list);
    return list;
  }
}

function sentenceOf({ name, found, total, goesOn, hasLastPage }: List): string | undefined {
  if (total !== undefined)
    return found < total ? `The input has ${found} of the ${total} ${name}.` : undefined;
  return goesOn && !hasLastPage ? `The input may have only the first ${found} ${name}.` : undefined;
}
