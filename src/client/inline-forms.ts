import { one, say } from "./dom.ts";
import { findArticle, noteOf, type View } from "./view.ts";

/** Opens a form under a note, in place of any other there. */
export function openForm(
  view: View,
  actions: HTMLFormElement,
  part: "reply" | "edit" | "flag",
): HTMLFormElement | undefined {
  const article = findArticle(view, noteOf(actions));
  const form = view.site.part(part);
  if (!article || !(form instanceof HTMLFormElement)) return undefined;
  const open = one(article, ".mn-form");
  if (open) closeForm(open);
  say(actions);
  form.dataset.opener = part;
  const name = one<HTMLInputElement>(form, "[name=name]");
  if (name && part === "reply") name.value = view.memory.get("name", 0) ?? "";
  article.append(form);
  one(form, "textarea, input")?.focus();
  return form;
}

/** Closes a form under a note, and gives the keyboard back to the button that opened it. */
export function closeForm(form: HTMLElement): void {
  const article = form.closest(".mn-note");
  if (!article) return;
  say(form);
  form.remove();
  one(article, `.mn-actions [value=${form.dataset.opener}]`)?.focus();
}
