import { STYLES_PATH } from "../bundle/paths.ts";
import { CONTENT, PLACEHOLDER, PLACING_TAG } from "../bundle/placeholder.ts";
import { inBundle, ownTag } from "./bundle-url.ts";
import { all, one } from "./dom.ts";

// How the section gets along with the page around it, whose framework may redraw anything.

const REACT_ROOTS = "#__docusaurus, #__next, #___gatsby";
const HYDRATION_PATIENCE_MS = 10_000;

let styles: Promise<unknown> | undefined;
let made: HTMLElement | undefined;

/** Routers that swap the page's head take our style sheet away, so this is asked after every change. */
export function keepStyles(): Promise<unknown> | undefined {
  const href = inBundle(STYLES_PATH);
  if (!all<HTMLLinkElement>(document, "link[rel=stylesheet]").some((link) => link.href === href)) {
    styles = new Promise((done) => {
      // Under a policy that allows styles by nonce, ours gets the one that the script was given.
      const link = { rel: "stylesheet", href, nonce: ownTag?.nonce, onload: done, onerror: done };
      document.head.append(Object.assign(document.createElement("link"), link));
    });
  }
  return styles;
}

/** React takes a change to its HTML for an error until it has taken the page over, and marked its elements. */
export function awaitsReact(element: HTMLElement): boolean {
  if (Object.keys(element).some((name) => name.startsWith("__react"))) return false;
  if (element.closest(REACT_ROOTS)) return performance.now() < HYDRATION_PATIENCE_MS;
  return element.dataset.mirrornotes === "true" && document.readyState !== "complete";
}

/** On a page without a placeholder, the script's tag makes one. False if that has to wait. */
export function placeByTag(): boolean {
  const tag = one(document, PLACING_TAG);
  if (!tag || all(document, PLACEHOLDER).some((each) => each !== made)) {
    made?.remove();
    return true;
  }
  const { into } = tag.dataset;
  const usual = tag.matches("head > *, body > *") ? [...CONTENT] : [];
  if (tag.matches("head > *")) usual.push("body");
  // Each note is an article too.
  const content = (into ? [into] : usual)
    .flatMap((selector) => all(document, selector))
    .find((each) => !made?.contains(each));
  const parent = content ?? (into ? null : tag.parentElement);
  if (parent && awaitsReact(parent)) return false;
  if (made?.parentElement !== parent) {
    made?.remove();
    made = document.createElement("div");
    Object.assign(made.dataset, tag.dataset);
    parent?.insertBefore(made, content ? null : tag);
  }
  return true;
}
