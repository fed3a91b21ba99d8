const LINKABLE = /^(https?:\/\/|mailto:)/i;

/** Where a link leads, if a note may lead there. A relative one starts from its page, `base`. */
export function linkTarget(given: string | undefined, base?: string): string | undefined {
  const href = given?.replace(/[\t\r\n]/g, "").trim();
  if (!href) return undefined;
  if (LINKABLE.test(href)) return withoutRedirect(href);
  if (href.startsWith("//")) return `https:${href}`;
  if (href.startsWith("www.")) return `http://${href}`;
  if (base === undefined || !URL.canParse(href, base)) return undefined;
  const resolved = new URL(href, base).href;
  return LINKABLE.test(resolved) ? resolved : undefined;
}

/** Disqus sends links through `disq.us/url?url=TARGET:SIGNATURE`. */
function withoutRedirect(href: string): string {
  const query = href.match(/^https?:\/\/disq\.us\/url\?(.*)/)?.[1];
  const target = new URLSearchParams(query).get("url")?.replace(/:[\w-]{20,}$/, "");
  return target && LINKABLE.test(target) ? target : href;
}
