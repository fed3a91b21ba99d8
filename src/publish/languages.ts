import type { LanguageRule } from "../bundle/languages.ts";
import { pagePattern } from "../bundle/page-pattern.ts";
import type { Config } from "../instance/settings.ts";

/** Every language that the bundle has, the usual one first. */
export function languagesIn({ language, languages }: Config): string[] {
  return [...new Set([language, ...languages.map((rule) => rule.language)])];
}

export function languageRules({ languages }: Config): LanguageRule[] {
  return languages.map(({ language, pages }) =>
    pages === undefined ? { language } : { language, pages: pagePattern(pages).source },
  );
}
