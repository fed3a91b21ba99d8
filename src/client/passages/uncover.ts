import { all, one } from "../dom.ts";
import { coverOf } from "./visibility.ts";

// Folds and tabs are opened by a click on their control, so that the page's framework stays in charge.

/** Tabs without scripts are radio buttons. One in a form is an answer, and not ours to give. */
const TABS = "[role=tab], input[type=radio]:not(form *)";

/** Opens the folds and tabs around a node, from the outside in, as far as they can be opened. */
export async function uncover(node: Node): Promise<void> {
  const tried = new Set<Element>();
  for (let cover = coverOf(node); cover && !tried.has(cover); cover = coverOf(node)) {
    tried.add(cover);
    open(cover);
    // A framework redraws after the click, and not during it.
    await new Promise(requestAnimationFrame);
  }
}

function open(cover: Element): void {
  if (cover instanceof HTMLDetailsElement && !cover.open) {
    const summary = one(cover, ":scope > summary");
    if (summary) summary.click();
    else cover.open = true;
  } else if (cover.matches("[hidden=until-found]")) {
    // As find-in-page does.
    cover.dispatchEvent(new Event("beforematch", { bubbles: true }));
    cover.removeAttribute("hidden");
  } else {
    const control = namedControlOf(cover) ?? tabInPlaceOf(cover);
    const label = control instanceof HTMLInputElement ? control.labels?.[0] : undefined;
    (label ?? control)?.click();
  }
}

function namedControlOf(panel: Element): HTMLElement | undefined {
  const label = document.getElementById(panel.getAttribute("aria-labelledby") ?? "");
  if (label?.matches(TABS)) return label;
  return one(document, `[aria-controls~="${CSS.escape(panel.id)}"]`) ?? undefined;
}

/** Where nothing names a panel's tab, the third panel belongs to the third tab beside the panels. */
function tabInPlaceOf(panel: Element): HTMLElement | undefined {
  const parent = panel.parentElement;
  if (!parent) return undefined;
  const panels = [...parent.children].filter(
    ({ tagName, role }) => tagName === panel.tagName && role === panel.role,
  );
  for (const set of [parent, parent.parentElement ?? parent]) {
    const tabs = all(set, TABS).filter((tab) => !panels.some((each) => each.contains(tab)));
    if (tabs.length === panels.length) return tabs[panels.indexOf(panel)];
  }
  return undefined;
}
