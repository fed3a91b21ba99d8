import { idOf, one } from "./dom.ts";
import type { Memory } from "./memory.ts";
import type { Site } from "./mirror.ts";

/** One section on the page, and what its parts need. */
export interface View {
  site: Site;
  memory: Memory;
  key: string;
  /** What the key was made from. The master is given this, in case its rewrites are newer. */
  url: string;
  root: HTMLElement;
}

/** What a pressed button of a form does. A failure's message is shown under that form. */
export type Action = (view: View, form: HTMLFormElement, value: string) => void | Promise<void>;

export function findArticle({ root }: View, id: number | null): HTMLElement | null {
  return one(root, `#note-${id}`);
}

/** The id of the note that a form stands under, or null for the form of a new note. */
export function noteOf(form: Element): number | null {
  const article = form.closest(".mn-note");
  return article && idOf(article);
}

export function fieldsOf(form: HTMLFormElement): Record<string, string> {
  return Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value)]));
}
