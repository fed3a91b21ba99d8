import { showAccount } from "./account.ts";
import { adoptLinks, followLink, followPermalink } from "./addresses.ts";
import { all, one, say, textElement } from "./dom.ts";
import { loadWriting } from "./load-writing.ts";
import { addCopyButtons, markVote, showDates } from "./reading.ts";
import { findArticle, type View } from "./view.ts";

/** All that the script adds to a section. */
const ADDED =
  ".mn-sort, .mn-copy, .mn-own, .mn-account, .mn-attach, .mn-message, .mn-note .mn-form";

/** Brings a section that works without scripts to life. */
export function enhance(view: View): void {
  const { site, memory, root, key } = view;
  // A router may bring back a copy of the section as it was left, with our parts but not our listeners.
  if ("account" in root.dataset) {
    for (const part of all(root, ADDED)) part.remove();
    root.dataset.stamp = "";
  }
  // A section cannot know where its mirror serves the bundle. The script does.
  for (const file of all(root, "[data-file]"))
    file.setAttribute(file.matches("img") ? "src" : "href", site.inBundle(file.dataset.file ?? ""));
  adoptLinks(root);
  showDates(site, root);
  addCopyButtons(site, root);
  if (all(root, ".mn-thread").length > 1) one(root, ".mn-title")?.after(site.part("sort"));
  showAccount(view);
  for (const id of memory.ids("vote")) markVote(findArticle(view, id), memory.get("vote", id));

  const { origin } = location;
  if (!site.origins.includes(origin)) {
    const notice = site.t("error.origin_not_registered", { origin });
    one(root, ".mn-form-title")?.after(textElement("p", "mn-message mn-problem", notice));
  }
  const name = one<HTMLInputElement>(root, ".mn-new [name=name]");
  if (name) name.value ||= memory.get("name", 0) ?? "";
  const hasOwnNote = memory
    .ids("note")
    .some((id) => memory.get("note", id)?.page === key || findArticle(view, id));
  if (
    hasOwnNote ||
    memory.get("account", 0) ||
    memory.get("draft", `new ${key}`) ||
    memory.get("failure", 0)
  )
    loadWriting().then((writing) => writing.resume(view));

  listen(view);
  followPermalink(root);
}

function listen(view: View): void {
  const { root, site } = view;
  const closest = <Found extends HTMLElement>({ target }: Event, selector: string): Found | null =>
    target instanceof Element ? target.closest<Found>(selector) : null;

  /** Takes an event from the browser, and from a theme that would make a navigation of it. */
  function takeOver(event: Event, form: HTMLFormElement, value: string): void {
    event.preventDefault();
    event.stopPropagation();
    loadWriting().then(
      (writing) => writing.act(view, form, value),
      () => say(form, site.t("error.unreachable"), true),
    );
  }

  root.addEventListener("submit", (event) => {
    const form = closest<HTMLFormElement>(event, ".mn-form, .mn-actions");
    const value = event.submitter?.getAttribute("value");
    if (form && value) takeOver(event, form, value);
  });
  root.addEventListener("click", (event) => {
    const form = closest<HTMLFormElement>(event, "form");
    if (form && closest(event, ".mn-account a")) takeOver(event, form, "account");
    const link = closest<HTMLAnchorElement>(event, "[data-go-to]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    event.stopPropagation();
    followLink(root, link);
  });
  // The focus comes before the first key or click, and so gives write.js a head start.
  for (const type of ["focusin", "input", "keydown"]) {
    root.addEventListener(type, (event) => {
      if (!closest(event, "form, .mn-sort")) return;
      // Documentation themes bind plain keys, such as "/" and "n", and would take them from a writer.
      if (type === "keydown") event.stopPropagation();
      loadWriting().then(
        (writing) => writing.typed(view, event),
        () => {},
      );
    });
  }
}
