import { Refusal } from "../../refusal.ts";
import { type PulledNotes, pullForBuild } from "../build-time.ts";
import { builtComponent } from "../components.ts";
import { checkOptions, type PluginOptions } from "../options.ts";
import { baseOfAllLocales, type Locales, type Settings } from "./page.ts";

interface Context {
  baseUrl: string;
  i18n: Locales;
}

interface Actions {
  createData(name: string, content: string): Promise<string>;
  setGlobalData(settings: Settings): void;
}

interface BundlerConfig {
  resolve: { alias: Record<string, string> };
}

interface Plugin {
  name: string;
  contentLoaded(given: { actions: Actions }): Promise<void>;
  configureWebpack(config: BundlerConfig, isServer: boolean): BundlerConfig;
  injectHtmlTags(): { headTags: object[] };
  postBuild(built: { outDir: string }): Promise<void>;
}

const PAGINATOR = "@theme/DocItem/Paginator";
const CONTENT = "@theme/DocItem/Content";

/** Docusaurus calls this once for each locale, and adds `id` to the options. */
export function docusaurus(
  { baseUrl, i18n }: Context,
  { id: _, ...given }: PluginOptions & { id?: string },
): Plugin {
  const options = checkOptions(given);
  const textFiles = { server: "", browser: "" };
  let pulled: PulledNotes | undefined;
  return {
    name: "mirrornotes",

    async contentLoaded({ actions }) {
      if (process.env.NODE_ENV === "production")
        pulled = await pullForBuild(options, (message) => console.warn(`mirrornotes: ${message}`));
      const texts = JSON.stringify([...(pulled?.searchTexts ?? [])]);
      textFiles.server = await actions.createData("search-texts.json", texts);
      textFiles.browser = await actions.createData("no-search-texts.json", "[]");
      actions.setGlobalData({
        base: baseOfAllLocales(baseUrl, i18n),
        language: i18n.localeConfigs[i18n.currentLocale]?.htmlLang ?? i18n.currentLocale,
        version: options.version,
        search: options.search,
      });
    },

    // A theme of our own would lose to a site's swizzled copy, and hide other plugins' wrappers.
    configureWebpack({ resolve }, isServer) {
      const { [PAGINATOR]: paginator, [CONTENT]: content } = resolve.alias;
      if (!paginator || !content) {
        throw new Refusal(
          "invalid_config",
          `mirrornotes needs a theme with ${CONTENT} and ${PAGINATOR}, such as the classic one.`,
        );
      }
      const alias = {
        [PAGINATOR]: builtComponent("docusaurus/paginator.ts"),
        [CONTENT]: builtComponent("docusaurus/content.ts"),
        "@mirrornotes/paginator": paginator,
        "@mirrornotes/content": content,
        "@mirrornotes/search-texts": isServer ? textFiles.server : textFiles.browser,
      };
      return { resolve: { alias } };
    },

    injectHtmlTags: () => ({
      headTags: [{ tagName: "script", attributes: { src: options.scriptUrl, defer: true } }],
    }),

    async postBuild({ outDir }) {
      await pulled?.addTo(outDir, baseUrl);
    },
  };
}
