import { pullForBuild } from "../build-time.ts";
import { checkOptions, type Options, type PluginOptions } from "../options.ts";
import { virtualModule } from "../virtual-module.ts";
import { addToSearch, type SearchOptions } from "./search.ts";
import { wrapContent } from "./wrap-content.ts";

interface SiteConfig {
  outDir: string;
  site: { base: string; themeConfig: { search?: { options?: SearchOptions } } };
  rewrites: { map: Record<string, string | undefined> };
  logger: { warn(message: string): void };
  buildEnd?(config: SiteConfig): unknown;
}

/** A config for the site's own to extend. */
interface BaseConfig {
  head: [tag: string, attributes: Record<string, string>][];
  themeConfig?: object;
  vite: { plugins: object[] };
}

export function vitepress(given: PluginOptions): BaseConfig {
  const options = checkOptions(given);
  const settings = `export const version = ${JSON.stringify(options.version)};`;
  let prepared: Promise<void> | undefined;
  const pulling = {
    name: "mirrornotes:pull",
    apply: "build",
    // Vite runs once for the browser and once for the server.
    configResolved({ vitepress }: { vitepress: SiteConfig }): Promise<void> {
      prepared ??= prepareBuild(vitepress, options);
      return prepared;
    },
  };
  return {
    head: [["script", { src: options.scriptUrl, defer: "" }]],
    // The search takes hold of its options early, so they must exist for us to change them later.
    ...(options.search && { themeConfig: { search: { options: {} } } }),
    vite: { plugins: [wrapContent(), virtualModule("virtual:mirrornotes", settings), pulling] },
  };
}

/** Adds to the merged config, since the site's own hooks would replace any in the one it extends. */
async function prepareBuild(config: SiteConfig, options: Options): Promise<void> {
  const warn = (message: string): void => config.logger.warn(`mirrornotes: ${message}`);
  const pulled = await pullForBuild(options, warn);
  if (!pulled) return;
  const search = config.site.themeConfig.search?.options;
  if (options.search && search) addToSearch(search, pulled.searchTexts, config.rewrites.map);
  const { buildEnd } = config;
  config.buildEnd = async (built) => {
    await pulled.addTo(built.outDir, built.site.base);
    await buildEnd?.(built);
  };
}
