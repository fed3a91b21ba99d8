import { createHash } from "node:crypto";
import { command, MIRROR, request, withToken } from "./steps.ts";

export const PROVIDERS = [
  {
    id: "work",
    name: "Work",
    issuer: "$neighbour",
    client_id: "notes",
    client_secret: "secret",
    authorization_endpoint: "$neighbour/authorize",
    token_endpoint: "$neighbour/token",
    userinfo_endpoint: "$neighbour/user",
    emails_endpoint: "$neighbour/emails",
  },
];

const VERIFIER = "v".repeat(43);
const WISH = {
  client_id: MIRROR,
  redirect_uri: `${MIRROR}/notes/sign-in.html`,
  response_type: "code",
  code_challenge: createHash("sha256").update(VERIFIER).digest("base64url"),
  code_challenge_method: "S256",
  state: "kept",
};
const GRANT = {
  grant_type: "authorization_code",
  client_id: MIRROR,
  redirect_uri: WISH.redirect_uri,
  code: "$code",
  code_verifier: VERIFIER,
};
const findToken = { find: { token: "token=([\\w.-]+)" } };

/** Gives the visitor of this name the account's cookie. */
export const signIn = (handle) => [
  command(`user link ${handle}`, findToken),
  request(handle, "GET /sign-in/link?token=$token", { shows: [handle] }),
  request(handle, "POST /sign-in/link", { form: { token: "$token" } }),
  request(handle, "GET /account"),
];

export const SIGN_IN_STEPS = [
  request("new", "GET /sign-in?next=/following", { shows: ["Work"] }),
  request("new", "POST /sign-in", { form: { email: "nobody" }, refused: 400 }),
  request("new", "POST /sign-in", { form: { email: "new@example.org", next: "/following" } }),
  { mail: "To: new@example.org", ...findToken },
  request("new", "GET /sign-in/link?token=$token"),
  request("new", "POST /sign-in/link", { form: { token: "$token", handle: "ada" }, refused: 409 }),
  request("new", "POST /sign-in/link", { form: { token: "$token", handle: "cy", kind: "person" } }),
  request("new", "GET /account", { shows: ["new@example.org"] }),
  request("new", "POST /sign-out", { form: {} }),
  request("new", "GET /account"),

  request("octo", "POST /sign-in/work/start", {
    form: { next: "/account" },
    find: { state: "state=([\\w-]+)" },
  }),
  request("octo", "GET /sign-in/work/callback?code=c&state=$state"),
  request("octo", "GET /account", { shows: ["ada@example.org"] }),

  request("reader", "GET /.well-known/oauth-authorization-server"),
  request("ada", `GET /oauth/authorize?${new URLSearchParams(WISH)}`, { shows: [MIRROR] }),
  request("ada", "POST /oauth/authorize", {
    form: { ...WISH, allowed: "true" },
    find: { code: "code=([\\w-]+)" },
    shows: ["state=kept"],
  }),
  request("mirror", "POST /oauth/token", {
    form: GRANT,
    keep: { mirror: "access_token" },
    loose: ["expires_in"],
  }),
  withToken("mirror", "GET /api/v1/me"),
  request("mirror", "POST /oauth/revoke", { form: { token: "$mirror" } }),
  withToken("mirror", "GET /api/v1/me", undefined, { refused: "invalid_token" }),
  request("mirror", "POST /oauth/token", { form: GRANT, refused: 400 }),

  command("note reject 5 --reason question --message 'Ask in the forum'"),
  { mail: "Ask in the forum", find: { token: "/mail\\?token=(\\S+)" } },
  request("reader", "GET /mail?token=$token"),
  request("reader", "POST /mail?token=$token", { form: { wanted: "false" } }),
  command("mail list --as ada"),
];
