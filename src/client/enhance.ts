import { showAccount } from "./account.ts";
import { pointAtBundle } from "./attaching.ts";
import { one, say } from "./dom.ts";
import { closeForm } from "./inline-forms.ts";
import { showOwnNotes } from "./own-notes.ts";
import { addCopyButtons, addSorting, followPermalink, showDates } from "./reading.ts";
import type { Action, View } from "./view.ts";
import { flag, sendFlag, showOwnVotes, vote } from "./votes-and-flags.ts";
import {
  cancel,
  edit,
  keepDraft,
  post,
  preview,
  remove,
  reply,
  restoreDraft,
  save,
} from "./writing.ts";

/** By the value of the button that was pressed. */
const ACTIONS: Record<string, Action> = {
  up: vote,
  down: vote,
  flag,
  "send-flag": sendFlag,
  reply,
  post,
  preview,
  edit,
  save,
  delete: remove,
  cancel,
};

/** Brings a section that works without scripts to life. */
export function enhance(view: View): void {
  const { site, root } = view;
  pointAtBundle(root);
  showDates(site, root);
  addCopyButtons(site, root);
  addSorting(site, root);
  showOwnNotes(view);
  showOwnVotes(view);
  showAccount(view);
  const form = one<HTMLFormElement>(root, ".mn-new");
  if (form) restoreDraft(view, form);

  root.addEventListener("submit", (event) => submit(view, event));
  root.addEventListener("input", ({ target }) => {
    const form = formOf(target);
    if (form && one(form, "[name=text]")) keepDraft(view, form);
    if (form) one(form, ".mn-preview")?.remove();
  });
  root.addEventListener("keydown", (event) => {
    const form = formOf(event.target);
    if (!form || event.isComposing) return;
    if (event.key === "Escape") closeForm(form);
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey))
      one(form, ".mn-primary")?.click();
    // Documentation themes bind plain keys, such as "/" and "n", and would take them from a writer.
    event.stopPropagation();
  });
  followPermalink(root.parentElement ?? root);
}

function formOf(target: EventTarget | null): HTMLFormElement | null {
  return target instanceof Element ? target.closest<HTMLFormElement>("form.mn-form") : null;
}

async function submit(view: View, event: SubmitEvent): Promise<void> {
  const form = event.target;
  const value = event.submitter?.getAttribute("value") ?? "";
  const action = ACTIONS[value];
  if (!action || !(form instanceof HTMLFormElement)) return;
  event.preventDefault();
  // A theme that turns forms into client-side navigation must not see this one.
  event.stopPropagation();
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  say(form);
  try {
    await action(view, form, value);
  } catch (error) {
    say(form, error instanceof Error ? error.message : String(error), true);
  } finally {
    form.ariaBusy = null;
    // The master may just have said that the sign-in is over.
    showAccount(view);
  }
}
