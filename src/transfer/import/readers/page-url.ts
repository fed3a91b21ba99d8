import { requireShort } from "../limits.ts";

const URL_PARTS = /^([a-z][a-z\d+.-]*:\/\/[^/?#]*)?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is;
const SCRIPT = /\.(php\d?|aspx?|jsp|cgi|cfm|pl)$/i;
const INDEX_FILE = /\/(index|default)\.\w+$/i;

/** WordPress's parameters, which name a page in any folder. */
const POST_NUMBER = /^(p|page_id|attachment_id)$/;
/** These name a page only at the root or after a script. Elsewhere the path has named it. */
const PAGE_NAME = /^(title|name|pagename|slug|page|post|article|topic|entry|doc|product)$/i;
const PAGE_ID =
  /^(p|[npt]?id|(page|post|article|topic|thread|entry|item|story|node|doc|news|product)_?id)$/i;

export function isUrl(value: string): boolean {
  return /^(\/|[a-z][a-z\d+.-]*:\/\/|www\.[^/]+\/)/i.test(value);
}

/**
 * A page key drops the query and the fragment, so where those name the page, this moves them into
 * the path: `/?p=123` becomes `/p/123`, or `/SLUG` if there is one. A key passes through.
 */
export function pageUrlOf(given: string, slug?: string): string {
  requireShort({ page: given });
  const value = withScheme(given.trim());
  const isRelativeQuery = /^([\w/.-]+\.php)?\?\w+=/.test(value);
  if (!isUrl(value) && !isRelativeQuery) return value;
  const url = isRelativeQuery ? `/${value.replace(/^\//, "")}` : value;
  const [, origin = "", path = "", query = "", fragment = ""] = url.match(URL_PARTS) ?? [];
  const folder = origin + path.replace(INDEX_FILE, "").replace(SCRIPT, "").replace(/\/$/, "");

  // Sites that route in the browser: `/#/guide` and `/#!/guide`.
  const route = fragment.match(/^!?\/([^?]+)/)?.[1];
  if (route) return `${folder}/${route}`;
  const name = nameInQuery(path, query);
  return name === undefined ? url : `${folder}/${slug || name}`;
}

function withScheme(value: string): string {
  if (/^\/\/[^/]+\.[^/]+\//.test(value)) return `https:${value}`;
  return /^www\.[^/]+\//i.test(value) ? `https://${value}` : value;
}

function nameInQuery(path: string, query: string): string | undefined {
  const isScript = SCRIPT.test(path);
  const isEntrance = isScript || path.replace(INDEX_FILE, "/").length <= 1;
  const parameters = [...new URLSearchParams(query.replaceAll("&amp;", "&"))];
  const found = new Map<"name" | "id", string>();
  for (const [name, value] of parameters.filter(([, each]) => each !== "").reverse()) {
    const isNumber = /^\d+$/.test(value);
    const segment = value.replace(/[%?#]/g, encodeURIComponent);
    if (POST_NUMBER.test(name) && isNumber) return `${name}/${value}`;
    if (!isEntrance) continue;
    // `q=node/12` is Drupal's path and `t=12` a forum's topic, but `page=2` continues a list.
    const isName = PAGE_NAME.test(name) || (name === "q" && value.includes("/"));
    const isId = PAGE_ID.test(name) || (name === "t" && isScript) || (isName && name !== "page");
    if (isName && !isNumber) found.set("name", segment);
    else if (isId) found.set("id", `${name}/${segment}`);
  }
  return found.get("id") ?? found.get("name");
}
