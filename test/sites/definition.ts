import type { TestContext } from "node:test";
import type { Page as Tab } from "playwright-core";
import type { PluginOptions } from "../../src/plugins/options.ts";
import type { Command } from "./tools.ts";

/** A page of a site, and what its section must be told. */
export interface SitePage {
  /** Below the site's base, such as `guide/install/`. */
  path: string;
  key: string;
  /** The placeholder's `data-docs-version`. */
  version?: string;
  /** The language that the section is shown in. */
  language?: string;
}

/** One build of a site. */
export interface Build {
  /** The folder that `install` filled. */
  tools: string;
  /** A fresh copy of the folder of `site.ts`, inside `tools`. The build may change it. */
  folder: string;
  /** A fresh build of this package, as in `dist/`. */
  dist: string;
  /** Where the built site must end up. It does not exist yet. */
  out: string;
  /** Where the site is served: `http://localhost:PORT` and `/project/`. */
  origin: string;
  base: string;
  /** What to give the plugin. */
  options: PluginOptions;
  /** For a site that has only the tag. */
  scriptUrl: string;
}

/** What a site's own checks are given. `url` is that of the site's base. */
export interface Visit {
  t: TestContext;
  tab: Tab;
  url: string;
  build: Build;
}

/** The default export of `test/sites/NAME/site.ts`, alone or in a list. */
export interface Site {
  /** Tells the sites of one list apart. */
  variant?: string;
  /** Installs the pinned tool into this folder, which is kept between runs. */
  install(tools: string): Promise<void>;
  /** Must not block the process, in which the master runs. `run` in tools.ts does not. */
  build(build: Build): Promise<unknown>;
  /** The walk starts on the first and navigates to the second. Any others are only opened. */
  pages: [SitePage, SitePage, ...SitePage[]];
  /** Paths below the base that must have no section, such as a page that opts out. */
  without?: string[];
  /** What the section must lie in. */
  within?: string;
  /** Goes from the first page to the second by the site's own link. */
  navigate(tab: Tab): Promise<unknown>;
  /** Switches from light to dark as a reader does, if the theme can. */
  toggleDark?(tab: Tab): Promise<unknown>;
  /** Whether the build takes `key`. It is then also built with one, and with the master down. */
  pulls?: boolean;
  /** Searches for the word from the second page, and waits for a result that is the first. */
  search?(tab: Tab, word: string): Promise<unknown>;
  /** Whether the built search index holds the word. A build without `search` is then tried too. */
  isIndexed?(build: Build, word: string): boolean;
  /** Starts the tool's own server for authors, on this port of localhost. */
  serve?(build: Build, port: number): Command;
  /** Follows the base in the master's `site` setting: `#/` for a hash router. */
  router?: string;
  /** More settings of the master. */
  settings?: Record<string, unknown>;
  /** Further checks by name, on the build without a key. */
  checks?: Record<string, (visit: Visit) => Promise<unknown>>;
}
