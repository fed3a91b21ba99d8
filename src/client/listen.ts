import { PASSAGES_SCRIPT_PATH, READING_SCRIPT_PATH, WRITING_SCRIPT_PATH } from "../bundle/paths.ts";
import { closestTo, one, say } from "./dom.ts";
import { loadScript } from "./lazy-scripts.ts";
import type { View } from "./view.ts";

/** Takes an event from the browser, and from a theme that would make a navigation of it. */
function takeOver(event: Event): void {
  event.preventDefault();
  event.stopPropagation();
}

/** Passes what a reader does in a section to the script that handles it. */
export function listen(view: View): void {
  const { root, site } = view;

  function act(event: Event, form: HTMLFormElement, value: string): void {
    takeOver(event);
    loadScript(WRITING_SCRIPT_PATH).then(
      (writing) => writing.act(view, form, value),
      () => say(form, site.t("error.unreachable"), true),
    );
  }

  root.addEventListener("submit", (event) => {
    const form = closestTo<HTMLFormElement>(event, ".mn-form, .mn-actions, .mn-helpful");
    const value = event.submitter?.getAttribute("value");
    if (form && value) act(event, form, value);
  });
  root.addEventListener("click", (event) => {
    const form = closestTo<HTMLFormElement>(event, "form");
    if (form && closestTo(event, ".mn-account a")) act(event, form, "account");
    const tool = closestTo<HTMLButtonElement>(event, ".mn-tool");
    if (form && tool) act(event, form, tool.value);
    const button = closestTo(event, ".mn-copy");
    if (button)
      loadScript(READING_SCRIPT_PATH).then(
        (reading) => reading.copyCode(site, button),
        console.error,
      );
    const link = closestTo<HTMLAnchorElement>(event, "[data-go-to]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    takeOver(event);
    loadScript(READING_SCRIPT_PATH).then(
      (reading) => reading.followLink(root, link),
      () => location.assign(link.href),
    );
  });
  // The focus comes before the first key or click, and so gives each script a head start.
  for (const type of ["focusin", "input", "keydown", "click"]) {
    root.addEventListener(type, (event) => {
      // Documentation themes bind plain keys, such as "/" and "n", and would take them from a writer.
      if (type === "keydown" && closestTo(event, "form, .mn-sort, .mn-filter"))
        event.stopPropagation();
      if (closestTo(event, "form"))
        loadScript(WRITING_SCRIPT_PATH).then(
          (writing) => writing.typed(view, event),
          () => {},
        );
      if (closestTo(event, ".mn-sort, .mn-copy, [data-go-to]"))
        loadScript(READING_SCRIPT_PATH).then(
          (reading) => type === "input" && reading.sort(view),
          () => {},
        );
    });
  }
}

/** Starts passages.js for a section that has a quote, or else once the reader selects text or clicks on code. */
export function awaitPassages(view: View): void {
  const waiting = new AbortController();
  const start = (event?: Event): void => {
    waiting.abort();
    if (view.root.isConnected)
      loadScript(PASSAGES_SCRIPT_PATH).then(
        (passages) => passages.start(view, event),
        console.error,
      );
  };
  for (const type of ["selectionchange", "click"]) {
    document.addEventListener(
      type,
      (event) => (getSelection()?.isCollapsed === false || closestTo(event, "pre")) && start(event),
      waiting,
    );
  }
  if (one(view.root, ".mn-quote")) start();
}
