// Which files of a built site are its pages, and where they are served. A `file` is a path below the site's folder.
import { existsSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { isContentPath, SIGN_IN_PATH } from "../bundle/paths.ts";
import { Refusal } from "../refusal.ts";

const ERROR_OR_PRINT_PAGE = /(^|\/)(40[134]|50[0x]|print|print_page|toc|offline)(\/index)?\.html?$/;
/** These mark the top of one language or one version of a site. */
const ROOT_FILES = ["sitemap.xml", "objects.inv", ".nojekyll"];
const SPHINX_PAGE = /(^|\/)(genindex[^/]*|py-modindex|search)(\/index)?\.html$/;

export function requireSiteFolder(site: string): void {
  const remedy = "Name the folder of the built site.";
  if (!existsSync(site)) throw new Refusal("not_found", `There is no folder ${site}. ${remedy}`);
  if (!statSync(site).isDirectory()) {
    throw new Refusal("not_found", `${site} is a file, not a folder. ${remedy}`);
  }
}

export function isHtml(file: string): boolean {
  return /\.html?$/i.test(file);
}

/** Whether this is one of the pages that generators write beside the documentation's own. */
export function isAuxiliaryPage(site: string, file: string, html: string): boolean {
  if (SPHINX_PAGE.test(file)) {
    return existsSync(join(site, file.replace(SPHINX_PAGE, "$1searchindex.js")));
  }
  if (!ERROR_OR_PRINT_PAGE.test(file)) return false;
  // Further down, `http/status/404.html` may be a page about that status.
  const folder = file.replace(ERROR_OR_PRINT_PAGE, "");
  const isTop = folder === "" || ROOT_FILES.some((name) => existsSync(join(site, folder, name)));
  return isTop || /<meta\s[^>]*noindex/i.test(html);
}

/** `bundle` is the folder below the site's that `pull` fills, if there is one. */
export function isBundleFile(file: string, bundle: string | undefined): boolean {
  if (bundle === undefined) return false;
  const path = posix.relative(`/${bundle}`, `/${file}`);
  return (
    /^(empty|closed)(\.[\w-]+)?\.inc\.html$/.test(path) ||
    path === SIGN_IN_PATH ||
    isContentPath(path)
  );
}

/** The percent-encoded path of a file's URL, on a site that is served under `base`. */
export function servedPath(base: string, file: string): string {
  const root = posix.join(new URL(base, "http://site").pathname, "/");
  return root + file.split("/").map(encodeURIComponent).join("/");
}
