import type { PublicNote, PublicPage } from "../bundle/page.ts";
import {
  BUNDLE_FORMAT,
  EMPTY_PATH,
  pagePaths,
  SIGN_IN_PATH,
  SITE_PATH,
  STYLES_PATH,
} from "../bundle/paths.ts";
import { SCRIPT_PARTS, type SiteFile } from "../bundle/site.ts";
import type { Config } from "../instance/settings.ts";
import { LIMITS } from "../limits.ts";
import { FLAG_REASONS } from "../moderation/flag-events.ts";
import { renderNote } from "../render/note.ts";
import type { Render, Theme } from "../render/theme.ts";
import type { FileChange } from "./commit.ts";
import { fingerprint, isForBundle, pageSettings, pagesFingerprint } from "./fingerprint.ts";
import { BLANK_FORM, noteView, pageView } from "./page-view.ts";
import { phpNetFile } from "./phpnet.ts";
import { browserScript, SCRIPTS } from "./script.ts";
import type { BundleViews, Common, FlagChoice } from "./views.ts";

/** How one config and one theme turn pages into HTML and files. */
export class Renderer {
  readonly config: Config;
  readonly theme: Theme;
  readonly pagesFingerprint: string;
  readonly siteFingerprint: string;
  /** The files that belong to no page. */
  readonly siteFiles: FileChange[];
  /** What a file may weigh, and what it costs. */
  readonly attachHint: string;
  readonly #site: Common["site"];
  readonly #render: Render<BundleViews> = this.templates();

  constructor(config: Config, theme: Theme) {
    this.config = config;
    this.theme = theme;
    const settings = pageSettings(config);
    const guidance = renderNote(settings.guidance || theme.t("form.guidance"), "markdown");
    const terms = {
      size: LIMITS.fileBytes / 2 ** 20,
      cost: config.points ? config.points_per_megabyte : 0,
    };
    this.attachHint = theme.t(terms.cost > 0 ? "form.attachCost" : "form.attachLimit", terms);
    this.#site = { ...settings, guidance, direction: theme.t("direction") };
    this.pagesFingerprint = pagesFingerprint(config, theme);
    this.siteFiles = [
      ...SCRIPTS.map((name): FileChange => [name, browserScript(name)]),
      [SIGN_IN_PATH, this.#render("bundle/sign-in", {})],
      [STYLES_PATH, theme.files.get(STYLES_PATH) ?? ""],
      [SITE_PATH, `${JSON.stringify(this.#siteFile())}\n`],
      [EMPTY_PATH, this.section({ format: BUNDLE_FORMAT, page: "", count: 0, notes: [] })],
    ];
    this.siteFingerprint = fingerprint(this.siteFiles);
  }

  /** Gives the function that renders the templates which `Views` lists, each with what all have in common. */
  templates<Views>(): Render<Views> {
    return (name, view) =>
      this.theme.templates<Views>()(name, { site: this.#site, form: BLANK_FORM, ...view });
  }

  section(
    page: PublicPage,
    { csrf = "", files = this.config.bundle_paths[0] ?? "/" } = {},
  ): string {
    const stamp = fingerprint([this.pagesFingerprint, page]).slice(0, 12);
    return this.#render("bundle/section", { ...pageView(page), stamp, csrf, files });
  }

  article(note: PublicNote, depth: number): string {
    return this.#render("bundle/note", { ...noteView(note, depth), files: `${this.config.url}/` });
  }

  /** What the template `parts/flag-fields` needs. */
  flagChoices(chosen = ""): FlagChoice[] {
    const reasons = this.config.quick_flags ? ["", ...FLAG_REASONS] : FLAG_REASONS;
    return reasons.map((value) => {
      const label = this.theme.t(`flag.reason.${value || "none"}`);
      return { value, label, checked: value === chosen };
    });
  }

  pageFiles(page: PublicPage): FileChange[] {
    const paths = pagePaths(page.page);
    const others = this.config.phpnet ? [phpNetFile(this.config, page)] : [];
    if (page.count === 0)
      return [...Object.values(paths).map((path): FileChange => [path, null]), ...others];
    const section = this.section(page);
    const hasFiles = page.notes.some(({ attachments }) => attachments.length > 0);
    const alone = hasFiles ? this.section(page, { files: "../../" }) : section;
    return [
      [paths.json, `${JSON.stringify(page)}\n`],
      [paths.fragment, section],
      [paths.standalone, this.#render("bundle/page", { ...page, section: alone })],
      ...others,
    ];
  }

  #siteFile(): SiteFile {
    const { url, origins, rewrites, human_check, language } = this.config;
    const phrases = Object.entries(this.theme.phrases).filter(isForBundle);
    const view = {
      choices: this.flagChoices(),
      attachHint: this.attachHint,
      onlyPictures: this.config.attachments === "pictures",
    };
    return {
      master: url,
      origins: [new URL(url).origin, ...origins],
      rewrites,
      humanCheck: human_check,
      fileBytes: this.config.attachments === "off" ? 0 : LIMITS.fileBytes,
      language,
      phrases: Object.fromEntries(phrases),
      parts: Object.fromEntries(
        SCRIPT_PARTS.map((name) => [name, this.#render(`parts/${name}`, view)]),
      ),
    };
  }
}
