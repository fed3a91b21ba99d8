/**
 * With `pages`, a regular expression, those pages' sections are in this language. Without, every
 * section is published in this language as well, for translations that share their notes.
 */
export interface LanguageRule {
  language: string;
  pages?: string;
}

export interface Languages {
  language: string;
  /** Missing in a bundle of release 0.1.0. */
  languages?: LanguageRule[];
}

/** The language of a page's own files, and then the others that its section is published in. */
export function languagesOf(
  { language, languages = [] }: Languages,
  key: string,
): [string, ...string[]] {
  // The second try lets `de/*` match the front page of that folder, whose key is `de`.
  const rule = languages.find(
    ({ pages }) => pages && [key, `${key}/`].some((each) => RegExp(pages, "s").test(each)),
  );
  const own = rule?.language ?? language;
  const shared = languages.filter((each) => !each.pages && each.language !== own);
  return [own, ...shared.map((each) => each.language)];
}

/** The one that is closest to the language of the page around the section. */
export function closestLanguage(offered: [string, ...string[]], wanted = ""): string {
  const tag = wanted.toLowerCase().replace("_", "-");
  return (
    offered.find((each) => each.toLowerCase() === tag) ??
    offered.find((each) => each.split("-")[0] === tag.split("-")[0]) ??
    offered[0]
  );
}

/** A file's path in another language than its usual one: `empty.inc.html` gives `empty.de.inc.html`. */
export function pathIn(language: string, usual: string, path: string): string {
  return language === usual ? path : path.replace(".", `.${language.toLowerCase()}.`);
}
