import type { Quote } from "../bundle/passage.ts";
import { all, one } from "./dom.ts";
import type { View } from "./view.ts";

/** On a page without notes, the form is folded until it is needed. */
export function openNewForm({ root }: View): HTMLFormElement | null {
  one(root, ".mn-opener")?.setAttribute("open", "");
  return one(root, ".mn-new");
}

/** Shows a quote in the form in place of any other, or without one, takes that away. */
export function setQuote({ site }: View, form: HTMLElement, quote?: Quote): void {
  one(form, ".mn-quoting")?.remove();
  if (quote) {
    const part = site.part("quote");
    const values: Record<string, string | undefined> = { ...quote, quote: quote.exact };
    one(part, ".mn-quote")?.append(quote.exact);
    for (const field of all<HTMLInputElement>(part, "input"))
      field.value = values[field.name] ?? "";
    one(form, ".mn-kind, .mn-field")?.before(part);
  }
  // So that the draft is kept with it.
  form.dispatchEvent(new Event("input", { bubbles: true }));
}

export function quoteIn({
  quote: exact,
  prefix,
  suffix,
}: Record<string, string>): Quote | undefined {
  return exact ? { exact, prefix, suffix } : undefined;
}
