import type { Translate } from "../bundle/phrases.ts";
import type { ScriptPart, SiteFile } from "../bundle/site.ts";
import { idOf, noteIn } from "./dom.ts";
import type { Memory } from "./memory.ts";

/** The mirror as one page sees it. write.js is a script of its own, and reaches it only through this. */
export interface Site extends SiteFile {
  t: Translate;
  memory: Memory;
  part(name: ScriptPart): HTMLElement;
  /** The URL of a file of the bundle. */
  inBundle(path: string): string;
  /** Both are only for HTML that the master rendered. */
  fromHtml(html: string): DocumentFragment;
  elementFrom(html: string): HTMLElement;
  /** The page's section as the mirror has it now. Of a large page, only the start, unless `isWhole`. */
  fetchSection(isWhole?: boolean): Promise<HTMLElement>;
}

/** One section on the page, and what its parts need. */
export interface View {
  site: Site;
  memory: Memory;
  key: string;
  /** What the key was made from. The master is given this, in case its rewrites are newer. */
  url: string;
  root: HTMLElement;
}

/** Fired at a section just before a newer one takes its place. */
export const REPLACE_EVENT = "mirrornotes:replace";

/** The form with Reply and Flag. Older templates have the votes in it too. */
export const ACTIONS_FORM = ".mn-actions:not(.mn-votes)";

/** What a pressed button of a form does. A failure's message is shown under that form. */
export type Action = (view: View, form: HTMLFormElement, value: string) => void | Promise<void>;

export function findArticle({ root }: View, id: number | string | null): HTMLElement | null {
  return noteIn(root, id);
}

/** The id of the note that a form stands under, or null for the form of a new note. */
export function noteOf(form: Element): number | null {
  const article = form.closest(".mn-note");
  return article && idOf(article);
}

export function fieldsOf(form: HTMLFormElement): Record<string, string> {
  return Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value)]));
}
