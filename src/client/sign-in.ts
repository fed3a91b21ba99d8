import { sha256 } from "@noble/hashes/sha2.js";
import { utf8ToBytes } from "@noble/hashes/utils.js";
import { SIGN_IN_PATH } from "../bundle/paths.ts";
import { one } from "./dom.ts";
import { callMaster, newSecret } from "./master.ts";
import { HOUR } from "./memory.ts";
import { inBundle, loadSite, type Site } from "./mirror.ts";

// The script of sign-in.html: OAuth's authorization code flow with PKCE, by whole-page navigation,
// so that the master's cookie is never a third party's.

const ATTEMPT_LIFE = HOUR;
const query = new URLSearchParams(location.search);
const client = { client_id: location.origin, redirect_uri: inBundle(SIGN_IN_PATH).href };

/** Never anywhere but this site, whatever the URL that brought us here said. */
function onThisSite(path: string | null): string {
  const url = new URL(path ?? "/", location.origin);
  return url.href.startsWith(`${location.origin}/`) ? url.href : "/";
}

function postForm(
  { master }: Site,
  path: string,
  fields: Record<string, string>,
): Promise<Response> {
  return fetch(`${master}/oauth/${path}`, {
    method: "POST",
    body: new URLSearchParams(fields),
    credentials: "omit",
  });
}

function begin(site: Site): string {
  const state = newSecret();
  const attempt = { verifier: newSecret() + newSecret(), from: onThisSite(query.get("in")) };
  // Not in this tab alone: a sign-in link from a mail opens in another.
  site.memory.set("attempt", state, attempt, ATTEMPT_LIFE);
  const hash = btoa(String.fromCharCode(...sha256(utf8ToBytes(attempt.verifier))));
  const wish = new URLSearchParams({
    ...client,
    response_type: "code",
    state,
    code_challenge: hash.replaceAll("+", "-").replaceAll("/", "_").replace("=", ""),
    code_challenge_method: "S256",
  });
  return `${site.master}/oauth/authorize?${wish}`;
}

async function finish(site: Site): Promise<string> {
  const state = query.get("state") ?? "";
  const attempt = site.memory.get("attempt", state);
  site.memory.set("attempt", state);
  const code = query.get("code");
  if (!attempt) throw new Error("this browser began no such sign-in");
  if (code === null) return attempt.from;
  const response = await postForm(site, "token", {
    ...client,
    grant_type: "authorization_code",
    code,
    code_verifier: attempt.verifier,
  });
  const { access_token: token, expires_in: seconds, error } = await response.json();
  if (!token) throw new Error(error);
  site.memory.set("account", 0, { token, handle: "" }, seconds * 1000);
  const { handle } = await callMaster<{ handle: string }>(site, "me");
  site.memory.set("account", 0, { token, handle }, seconds * 1000);
  return attempt.from;
}

async function signOut(site: Site): Promise<string> {
  const token = site.memory.get("account", 0)?.token ?? "";
  site.memory.set("account", 0);
  // If the master is away, the token is forgotten here and soon expires there.
  await postForm(site, "revoke", { token }).catch(() => {});
  return onThisSite(query.get("out"));
}

loadSite()
  .then((site) => {
    if (query.has("out")) return signOut(site);
    return query.has("state") ? finish(site) : begin(site);
  })
  .then((url) => location.replace(url))
  .catch((error) => {
    console.error(error);
    one(document, "[role=alert]")?.removeAttribute("hidden");
  });
