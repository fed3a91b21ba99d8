import { readFileSync, statSync } from "node:fs";
import { basename, isAbsolute, join, relative, resolve, sep } from "node:path";
import { compile } from "css-select";
import { z } from "zod";
import { EMPTY_PATH, SERVED_BUNDLE_PATH, SITE_PATH } from "../bundle/paths.ts";
import { messageOf, Refusal } from "../refusal.ts";
import { declaredEncoding } from "../system/encoding.ts";
import { filesUnder, readIfPresent, replaceFile } from "../system/files.ts";
import { noProgress, type Progress } from "../system/progress.ts";
import { readHtmlFile } from "./html-file.ts";
import { type Injection, injectPage } from "./inject-page.ts";
import {
  isAuxiliaryPage,
  isBundleFile,
  isHtml,
  requireSiteFolder,
  servedPath,
} from "./site-files.ts";

export interface InjectOptions {
  site: string;
  /** The folder that `pull` fills. */
  from: string;
  /** A CSS selector. In a page without a placeholder, the notes go after its first match. */
  after?: string;
  /** The path under which the site is served. By default, that of the master's `site` setting. */
  base?: string;
  /** The URL under which the bundle is served. */
  url?: string;
  /** Writes nginx's include directives rather than the notes. */
  ssi?: boolean;
  script?: boolean;
  preview?: boolean;
  progress?: Progress;
}

export interface InjectReport {
  /** The HTML files that were looked at, those with a place for notes, and those rewritten. */
  files: number;
  pages: number;
  changed: number;
  skipped: { file: string; cause: string }[];
}

const siteFileSchema = z.object({
  master: z.string(),
  rewrites: z.array(z.object({ from: z.string(), to: z.string() })),
  base: z.string().default("/"),
  closed: z.string().optional(),
  language: z.string(),
  languages: z.array(z.object({ language: z.string(), pages: z.string().optional() })).optional(),
});

/** Writes the notes into the HTML of a built site. Running it again changes only what is new. */
export async function inject(options: InjectOptions): Promise<InjectReport> {
  const { site, progress = noProgress } = options;
  const { base: usualBase, ...bundle } = readBundle(options);
  const base = options.base ?? usualBase;
  const inside = pathInside(site, options.from);
  const files = filesUnder(site).filter((file) => isHtml(file) && !isBundleFile(file, inside));
  const report: InjectReport = { files: files.length, pages: 0, changed: 0, skipped: [] };
  for (const [index, file] of files.entries()) {
    progress("Reading pages", index + 1, files.length);
    const path = join(site, file);
    const bytes = readFileSync(path);
    try {
      const changed = injectInto(bytes, {
        ...bundle,
        ...urlsOf(file, inside, { ...options, base }),
        isContent: () => isContentPage(site, file, bytes),
      });
      if (!changed) continue;
      report.pages += 1;
      if (changed.equals(bytes)) continue;
      report.changed += 1;
      if (!options.preview) await replaceFile(path, changed, { mode: statSync(path).mode });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      report.skipped.push({ file, cause: error.message });
    }
  }
  return report;
}

function injectInto(bytes: Buffer, injection: Injection): Buffer | undefined {
  if (declaredEncoding(bytes)?.encoding.startsWith("utf-16")) {
    throw new Refusal("invalid_page", "It is in UTF-16. Save it as UTF-8.");
  }
  if (!injection.after && !bytes.includes("data-mirrornotes")) return undefined;
  const file = readHtmlFile(bytes);
  const text = injectPage(file, injection);
  return text === undefined ? undefined : file.encode(text);
}

function readBundle(
  options: InjectOptions,
): Omit<Injection, "url" | "bundleUrl" | "isContent"> & { base: string } {
  const { site, from, after } = options;
  requireSiteFolder(site);
  try {
    if (after !== undefined) compile(after);
  } catch (error) {
    throw new Refusal("usage", `"${after}" is not a CSS selector: ${messageOf(error)}`);
  }
  if (options.ssi && options.url?.includes("//")) {
    throw new Refusal(
      "usage",
      "A server includes only its own files, so with --ssi, --url must be a path.",
    );
  }
  const read = (path: string): string | undefined => readIfPresent(join(from, path))?.toString();
  const siteFile = read(SITE_PATH);
  if (!siteFile || !read(EMPTY_PATH)) {
    throw new Refusal(
      "invalid_bundle",
      `${from} holds no bundle. Fill it with the command pull, whole or with --only script.`,
    );
  }
  const { base, master, ...settings } = siteFileSchema.parse(JSON.parse(siteFile));
  // A site that has its own copy of the styles and the pictures should not lose them with the master.
  const hasOwnCopy = pathInside(site, from) !== undefined;
  return {
    base,
    after,
    ssi: options.ssi ?? false,
    addsScript: options.script ?? true,
    prefers: (folder) =>
      options.url === undefined && !(hasOwnCopy && folder === master + SERVED_BUNDLE_PATH),
    site: settings,
    read,
  };
}

function isContentPage(site: string, file: string, bytes: Buffer): boolean {
  const html = bytes.toString("latin1");
  const redirects = /<meta\s[^>]*http-equiv=["']?refresh[^>]*url=/i.test(html);
  return !redirects && !isAuxiliaryPage(site, file, html);
}

export function pathInside(site: string, folder: string): string | undefined {
  const path = relative(site, folder);
  return path.split(sep)[0] === ".." || isAbsolute(path) ? undefined : path.replaceAll(sep, "/");
}

function urlsOf(
  file: string,
  inside: string | undefined,
  { base = "/", url: given, from }: InjectOptions,
): Pick<Injection, "url" | "bundleUrl"> {
  const url = servedPath(base, file).replace(/(^|\/)index\.html$/, "$1");
  const bundle = given ?? servedPath(base, inside ?? basename(resolve(from)));
  return { url, bundleUrl: bundle.replace(/\/*$/, "/") };
}
