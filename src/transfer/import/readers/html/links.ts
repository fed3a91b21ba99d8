const LINKABLE = /^(https?:\/\/|mailto:)/i;
const SCHEME = /^[a-z][a-z\d+.-]*:/i;
/** These hold a program or a file's content, rather than name a place. */
const NO_PLACE = /^(javascript|vbscript|data|blob|about):/i;

/** Where a link leads, if a note may lead there. A relative one starts from its page, `base`. */
export function linkTarget(given: string | undefined, base?: string): string | undefined {
  const href = tidied(given);
  if (!href) return undefined;
  if (LINKABLE.test(href)) return withoutRedirect(href);
  if (href.startsWith("//")) return `https:${href}`;
  if (href.startsWith("www.")) return `http://${href}`;
  if (base === undefined || !URL.canParse(href, base)) return undefined;
  const resolved = new URL(href, base).href;
  return LINKABLE.test(resolved) ? resolved : undefined;
}

export function isRelative(href: string): boolean {
  return href !== "" && !SCHEME.test(href);
}

/** The same as `linkTarget`, but without a base a link stays relative, for the import to resolve. */
export function keptTarget(given: string | undefined, base?: string): string | undefined {
  const href = tidied(given);
  // Scripts hang their buttons on `#`.
  if (href === "#") return undefined;
  return linkTarget(href, base) ?? (isRelative(href) ? href : undefined);
}

/** A target to which a note cannot link, such as an FTP server or a phone number. */
export function unlinkableTarget(given: string | undefined): string | undefined {
  const href = tidied(given);
  return SCHEME.test(href) && !LINKABLE.test(href) && !NO_PLACE.test(href) ? href : undefined;
}

function tidied(href = ""): string {
  return href.replace(/[\t\r\n]/g, "").trim();
}

/** Disqus sends links through `disq.us/url?url=TARGET:SIGNATURE`. */
function withoutRedirect(href: string): string {
  const query = href.match(/^https?:\/\/disq\.us\/url\?(.*)/)?.[1];
  const target = new URLSearchParams(query).get("url")?.replace(/:[\w-]{20,}$/, "");
  return target && LINKABLE.test(target) ? target : href;
}
