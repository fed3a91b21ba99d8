import { useDoc, useDocsData, useDocsVersion } from "@docusaurus/plugin-content-docs/client";
import { usePluginData } from "@docusaurus/useGlobalData";
import { type DocsPage, takesNotes } from "../page.ts";
import { pageOf, type Settings } from "./page.ts";

/**
 * Makes React leave alone what the build or the script has put into an element. It must be one
 * object for ever, since React 19 empties the element whenever it is given another.
 */
export const FILLED_BY_OTHERS = { __html: "" };

export const useSettings = (): Settings => usePluginData<Settings>("mirrornotes");

/** The doc that is being shown, unless it takes no notes. */
export function usePage(): DocsPage | undefined {
  const { metadata, frontMatter } = useDoc();
  const docs = useDocsData(useDocsVersion().pluginId);
  const settings = useSettings();
  return takesNotes(frontMatter.mirrornotes, true) ? pageOf(metadata, docs, settings) : undefined;
}
