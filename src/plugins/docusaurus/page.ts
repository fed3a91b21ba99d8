import { type DocsPage, keyBelow } from "../page.ts";

/** What the plugin tells its components. */
export interface Settings {
  /** The site's base, without the folder of the locale that is being built. */
  base: string;
  language: string;
  version?: string;
  search: boolean;
}

/** One instance of the docs plugin. Its path ends before the version's folder. */
export interface Docs {
  path: string;
  versions: { name: string; label: string }[];
}

export interface Doc {
  /** Its path below the version's folder. */
  slug: string;
  version: string;
}

export interface Locales {
  defaultLocale: string;
  currentLocale: string;
  /** A locale has had a `baseUrl` of its own since Docusaurus 3.9. */
  localeConfigs: Record<string, { htmlLang?: string; baseUrl?: string }>;
}

export function baseOfAllLocales(baseUrl: string, locales: Locales): string {
  const { defaultLocale, currentLocale, localeConfigs } = locales;
  const usual = localeConfigs[defaultLocale]?.baseUrl;
  if (usual !== undefined) return baseUrl.startsWith(usual) ? usual : baseUrl;
  const isInFolder = currentLocale !== defaultLocale && baseUrl.endsWith(`/${currentLocale}/`);
  return isInFolder ? baseUrl.slice(0, -`${currentLocale}/`.length) : baseUrl;
}

export function pageOf(doc: Doc, docs: Docs, settings: Settings): DocsPage {
  return {
    key: keyBelow(settings.base, `${docs.path}/${doc.slug}`),
    version: versionOf(doc, docs) ?? settings.version,
    language: settings.language,
  };
}

function versionOf({ version }: Doc, { versions }: Docs): string | undefined {
  // Docusaurus calls the working copy "current", also on a site that has no versions.
  if (version !== "current") return version;
  return versions.length > 1 ? versions.find(({ name }) => name === version)?.label : undefined;
}
