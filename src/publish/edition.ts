import type { PublicPage } from "../bundle/page.ts";
import { pagePaths, STYLES_PATH } from "../bundle/paths.ts";
import type { Config } from "../instance/settings.ts";
import { RENDERER_VERSION } from "../render/note.ts";
import type { Theme } from "../render/theme.ts";
import { sha256 } from "../system/digest.ts";
import { PACKAGE_VERSION } from "../system/package.ts";
import type { FileChange } from "./commit.ts";
import { pageView } from "./page-view.ts";

/** How one config and one theme turn pages into files. */
export interface Edition {
  /** Changes whenever the same notes could give other page files. */
  pagesFingerprint: string;
  pageFiles(page: PublicPage): FileChange[];
  siteFingerprint: string;
  /** The files that belong to no page. */
  siteFiles: FileChange[];
}

export function editionOf(config: Config, theme: Theme): Edition {
  // Page templates see only these settings, so no other can make a page stale.
  const site = { master: config.url, title: config.title, language: config.language };
  const templates = [...theme.files].filter(([name]) => /^bundle\/.*\.hbs$/.test(name));
  const siteFiles: FileChange[] = [[STYLES_PATH, theme.files.get(STYLES_PATH) ?? ""]];
  const pageInputs = [PACKAGE_VERSION, RENDERER_VERSION, config.sort, site, theme.phrases];
  return {
    pagesFingerprint: fingerprint([pageInputs, templates]),
    siteFingerprint: fingerprint(siteFiles),
    siteFiles,
    pageFiles(page) {
      const paths = pagePaths(page.page);
      if (page.count === 0) return Object.values(paths).map((path) => [path, null]);
      const view = { site, ...pageView(page) };
      const section = theme.render("bundle/section", view);
      return [
        [paths.json, `${JSON.stringify(page)}\n`],
        [paths.fragment, section],
        [paths.standalone, theme.render("bundle/page", { ...view, section })],
      ];
    },
  };
}

function fingerprint(inputs: unknown): string {
  return sha256(JSON.stringify(inputs)).slice(0, 32);
}
