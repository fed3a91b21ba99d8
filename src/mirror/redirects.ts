import type { Document } from "domhandler";
import { find } from "./html-file.ts";

/** Stands for the site's own origin, which its files do not know. */
const ORIGIN = "http://site.invalid";

const REFRESH = /^\s*([\d.]+)[\s;,]+(?:url\s*=\s*)?(?:"([^"]*)|'([^']*)|(.*))/is;
/** A page with more text than this is there to be read, unless it sends every reader on at once. */
const MAX_NOTICE_LENGTH = 500;

/** `FROM TO [STATUS][!]`. A rule with more fields holds for some requests only. */
const RULE = /^(\/\S*)\s+((?:\/|https?:\/\/)\S*)(?:\s+30[12378](!)?)?(?:\s+#.*)?$/;
const WILDCARD = /\*|\/:\w/;

export interface RedirectRule {
  from: string;
  to: string;
  /** Other rules apply only where the site has no page. */
  isForced: boolean;
}

/** Where a link on the page at `path` leads, if that is a web page. */
export function resolveLink(document: Document, path: string, href: string): URL | undefined {
  const base = find("base[href]", document)?.attribs.href ?? "";
  return webUrl(href, webUrl(base, ORIGIN + path)?.href ?? ORIGIN + path);
}

/** The path to which a page sends its readers, if that is all that it does. */
export function refreshTarget(document: Document, path: string, text: string): string | undefined {
  const meta = find("meta[http-equiv=refresh i]", document);
  const [, delay, ...spellings] = meta?.attribs.content?.match(REFRESH) ?? [];
  const href = spellings.find(Boolean);
  if (!href) return undefined;
  const sendsAllOn = Number(delay) === 0 && !find("noscript meta[http-equiv=refresh i]", document);
  if (!sendsAllOn && text.length > MAX_NOTICE_LENGTH) return undefined;
  const target = resolveLink(document, path, href);
  const onlyReloads = target?.origin === ORIGIN && target.pathname === path;
  return onlyReloads ? undefined : target?.pathname;
}

/** The rules of a `_redirects` file, as Netlify and Cloudflare read it, that move one path to another. */
export function redirectRules(text: string): RedirectRule[] {
  return text.split(/[\r\n]+/).flatMap((line) => {
    const [, source, target, force] = line.trim().match(RULE) ?? [];
    if (!source || !target || WILDCARD.test(source) || source.includes("?")) return [];
    const [from, to] = [source, target].map((link) => webUrl(link, ORIGIN)?.pathname);
    return from && to ? [{ from, to, isForced: force !== undefined }] : [];
  });
}

function webUrl(href: string, base: string): URL | undefined {
  const url = URL.canParse(href, base) ? new URL(href, base) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}
