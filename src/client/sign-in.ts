import { SIGN_IN_PATH } from "../bundle/paths.ts";
import { inBundle } from "./bundle-url.ts";
import { one } from "./dom.ts";
import { loadSite } from "./mirror.ts";
import { beginSignIn, finishSignIn, signOut } from "./oauth.ts";

// The script of sign-in.html, for a site's own links: `?in=PATH` signs in, and `?out=PATH` out.

const query = new URLSearchParams(location.search);
const alert = one(document, "[role=alert]");

/** Never anywhere but this site, whatever the URL that brought us here said. */
function onThisSite(path: string | null): string {
  const url = new URL(path ?? "/", location.origin);
  return url.href.startsWith(`${location.origin}/`) ? url.href : "/";
}

/** Gives where to go next, or nothing after a failure. */
async function nextStep(): Promise<string | undefined> {
  const site = await loadSite();
  if (query.has("out")) {
    await signOut(site);
    return onThisSite(query.get("out"));
  }
  if (query.has("state")) {
    const { from, isSignedIn } = await finishSignIn(site, query);
    return isSignedIn === false ? undefined : from;
  }
  try {
    const from = onThisSite(query.get("in"));
    return beginSignIn(site, { from, returnTo: inBundle(SIGN_IN_PATH), isPage: false });
  } catch (error) {
    if (error instanceof Error) alert?.replaceChildren(error.message);
    return undefined;
  }
}

nextStep()
  .catch((error) => console.error(error))
  .then((url) => (url ? location.replace(url) : alert?.removeAttribute("hidden")));
