import { keyBelow, placeholderAttributes, takesNotes } from "../page.ts";

/** What the plugin tells its component. */
export interface Settings {
  base: string;
  version?: string;
  searchTexts: Map<string, string>;
}

interface Entry {
  data: Record<string, unknown>;
}

interface Route {
  id: string;
  lang: string;
  entry: Entry;
}

type Render = (entry: Entry) => Promise<{ remarkPluginFrontmatter?: Record<string, unknown> }>;

interface Notes {
  attributes: Record<string, string>;
  /** Pagefind reads the built pages before the section is written into them. */
  searchText: string | undefined;
}

/** What goes above the footer of the page at `path`, unless it takes no notes. */
export async function notesOf(
  { id, lang, entry }: Route,
  path: string,
  { base, version, searchTexts }: Settings,
  render: Render,
): Promise<Notes | undefined> {
  // Starlight's schema drops the fields that it does not know, but rendering gives them all.
  const chosen =
    entry.data.mirrornotes ?? (await render(entry)).remarkPluginFrontmatter?.mirrornotes;
  if (!takesNotes(chosen, entry.data.template !== "splash" && id !== "404")) return undefined;
  const key = keyBelow(base, path);
  return {
    attributes: placeholderAttributes({ key, version, language: lang }),
    searchText: searchTexts.get(key),
  };
}
