// What the plugins make of a page. Two of them run this in the browser too.
import { percentDecode, uncheckedKey } from "../bundle/page-key.ts";
import { placeholderValue } from "../bundle/placeholder.ts";

/** A page as its generator knows it. The key holds neither the site's base nor the docs' version. */
export interface DocsPage {
  key: string;
  version?: string;
  language?: string;
}

/** What the bare script tag makes of a page's path, on a site that is served under `base`. */
export function keyBelow(base: string, path: string): string {
  const folders = (text: string): string[] => text.split("/").filter(Boolean);
  const plain = (name = ""): string => percentDecode(name).normalize("NFC");
  const [ofBase, ofPath] = [folders(base), folders(path)];
  const isBelow = ofBase.every((name, index) => plain(name) === plain(ofPath[index]));
  const rest = ofPath.slice(isBelow ? ofBase.length : 0).join("/");
  // The last slash matters: `/node.html/` keeps its ending, and `/node.html` does not.
  return uncheckedKey(`/${rest}${path.endsWith("/") ? "/" : ""}`, []);
}

/** `chosen` is `mirrornotes` in the page's front matter. */
export function takesNotes(chosen: unknown, usually: boolean): boolean {
  return typeof chosen === "boolean" ? chosen : usually;
}

export function placeholderAttributes({
  key,
  version,
  language,
}: DocsPage): Record<string, string> {
  return {
    "data-mirrornotes": placeholderValue(key),
    ...(version && { "data-docs-version": version }),
    ...(language && { "data-language": language }),
    // A search gets the notes' text apart from the section, whose form would match on every page.
    "data-pagefind-ignore": "all",
  };
}
