import { followPermalink, isHashRouted } from "./addresses.ts";
import { one } from "./dom.ts";

/** A click on a link to a note or to the form, which the site's router must not hear of. */
export function followLink(root: HTMLElement, link: HTMLAnchorElement): void {
  if (!link.dataset.goTo) {
    one(root, ".mn-new")?.scrollIntoView();
    one(root, ".mn-new textarea")?.focus();
    return;
  }
  if (isHashRouted()) history.replaceState(history.state, "", link.href);
  else location.hash = link.hash;
  followPermalink();
}
