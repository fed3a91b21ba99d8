import { languagesOf, pathIn } from "../bundle/languages.ts";
import type { PublicPage } from "../bundle/page.ts";
import {
  BUNDLE_FORMAT,
  CLOSED_PATH,
  EMPTY_PATH,
  pagePaths,
  SIGN_IN_PATH,
  SITE_PATH,
  STYLES_PATH,
  startPath,
} from "../bundle/paths.ts";
import { SCRIPT_PARTS, type SiteFile } from "../bundle/site.ts";
import type { Config } from "../instance/settings.ts";
import { sitePathOf } from "../instance/site-settings.ts";
import { registeredOrigins } from "../instance/urls.ts";
import { LIMITS } from "../limits.ts";
import type { Themes } from "../render/theme.ts";
import type { FileChange } from "./commit.ts";
import { bundleFingerprint, fingerprint, isForBundle } from "./fingerprint.ts";
import { languageRules, languagesIn } from "./languages.ts";
import { startFile } from "./page-start.ts";
import { phpNetFile } from "./phpnet.ts";
import { Renderer } from "./renderer.ts";
import { browserScript, SCRIPTS } from "./script.ts";
import type { BundleViews } from "./views.ts";

const NO_PAGE: PublicPage = { format: BUNDLE_FORMAT, page: "", count: 0, notes: [] };

/** The files that belong to no page. */
export interface SiteFiles {
  closed: string;
  files: FileChange[];
  fingerprint: string;
}

/** How one config and one set of templates turn pages into the bundle's files, in all its languages. */
export class BundleRenderer {
  readonly config: Config;
  readonly themeIn: Themes;
  readonly pagesFingerprint: string;
  #site: SiteFiles | undefined;
  readonly #rules: Pick<SiteFile, "language" | "languages">;
  readonly #renderers = new Map<string, Renderer>();

  constructor(config: Config, themeIn: Themes) {
    this.config = config;
    this.themeIn = themeIn;
    this.#rules = { language: config.language, languages: languageRules(config) };
    this.pagesFingerprint = bundleFingerprint(config, themeIn);
  }

  /** `closed` is the expression for the closed keys, which is all that these files take from the ledger. */
  siteFiles(closed: string): SiteFiles {
    if (this.#site?.closed === closed) return this.#site;
    const { config } = this;
    const usual = this.in(config.language);
    const files: FileChange[] = [
      ...SCRIPTS.map((name): FileChange => [name, browserScript(name)]),
      [SIGN_IN_PATH, usual.templates<BundleViews>()("bundle/sign-in", {})],
      [STYLES_PATH, usual.theme.files.get(STYLES_PATH) ?? ""],
      ...languagesIn(config).flatMap((language): FileChange[] => [
        [pathIn(language, config.language, SITE_PATH), this.#siteFile(language, closed)],
        [pathIn(language, config.language, EMPTY_PATH), this.in(language).section(NO_PAGE)],
        [
          pathIn(language, config.language, CLOSED_PATH),
          this.in(language).section({ ...NO_PAGE, closed: true }),
        ],
      ]),
    ];
    this.#site = { closed, files, fingerprint: fingerprint(files) };
    return this.#site;
  }

  in(language: string): Renderer {
    const renderer =
      this.#renderers.get(language) ??
      new Renderer({ ...this.config, language }, this.themeIn(language));
    this.#renderers.set(language, renderer);
    return renderer;
  }

  /** The page's own language first. */
  languagesOf(page: string): [string, ...string[]] {
    return languagesOf(this.#rules, page);
  }

  pageFiles(page: PublicPage): FileChange[] {
    const paths = pagePaths(page.page);
    const [own, ...shared] = this.languagesOf(page.page);
    const hasNotes = page.count > 0;
    const others = shared.map(
      (language): FileChange => [
        pathIn(language, own, paths.fragment),
        hasNotes ? this.in(language).section(page) : null,
      ],
    );
    others.push(...others.map((file) => startFile(page, file)));
    if (this.config.phpnet) others.push(phpNetFile(this.config, page));
    if (!hasNotes) {
      const gone = [...Object.values(paths), startPath(paths.fragment)];
      return [...gone.map((path): FileChange => [path, null]), ...others];
    }

    const renderer = this.in(own);
    const section = renderer.section(page);
    const hasFiles = page.notes.some(({ attachments }) => attachments.length > 0);
    const alone = hasFiles ? renderer.section(page, { files: "../../" }) : section;
    return [
      [paths.json, `${JSON.stringify(page)}\n`],
      [paths.fragment, section],
      startFile(page, [paths.fragment, section]),
      [
        paths.standalone,
        renderer.templates<BundleViews>()("bundle/page", { ...page, section: alone }),
      ],
      ...others,
    ];
  }

  #siteFile(language: string, closed: string): string {
    const { url, rewrites, human_check, attachments } = this.config;
    const renderer = this.in(language);
    const render = renderer.templates<BundleViews>();
    const view = {
      choices: renderer.flagChoices(),
      reasons: renderer.feedbackChoices(),
      attachHint: renderer.attachHint,
      onlyPictures: attachments === "pictures",
    };
    const file: SiteFile = {
      master: url,
      origins: registeredOrigins(this.config),
      base: sitePathOf(this.config),
      rewrites,
      humanCheck: human_check,
      closed: closed || undefined,
      fileBytes: attachments === "off" ? 0 : LIMITS.fileBytes,
      ...this.#rules,
      language,
      phrases: Object.fromEntries(Object.entries(renderer.theme.phrases).filter(isForBundle)),
      parts: Object.fromEntries(SCRIPT_PARTS.map((name) => [name, render(`parts/${name}`, view)])),
    };
    return `${JSON.stringify(file)}\n`;
  }
}
