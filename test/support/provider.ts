import { text } from "node:stream/consumers";
import { listen } from "./server.ts";

/** Shaped like Google's, with each of the characters that openid-client would encode. */
export const CLIENT = { client_id: "12-ab.apps.example_org", client_secret: "GOCSPX-a_b.c~d" };
export const ACCESS_TOKEN = "gho_access";
export const BOTH_METHODS = ["client_secret_post", "client_secret_basic"];

const formDecode = (part) => new URLSearchParams(`part=${part}`).get("part");
const base64url = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");

/**
 * A provider that signs everyone in at once. It answers at GitHub's paths, and has discovery too.
 * Its `tokenRequests` note the method, and `answers` replace what a path would send.
 */
export function mockProvider({
  client = CLIENT,
  takes = ["basic", "body"],
  advertises = undefined,
  decodes = true,
  refusal = { status: 401, body: { error: "invalid_client" } },
  refusalSpendsCode = false,
  callback = {},
  idToken = { email: "ada@example.org", email_verified: true },
  user = { sub: "7", preferred_username: "octo" },
  answers = {},
} = {}) {
  const nonces = new Map();
  const mock = { issuer: "", tokenRequests: [], codes: [], handle };

  function credentialsIn({ authorization }, form) {
    if (!authorization) return ["body", form.get("client_id"), form.get("client_secret")];
    if (form.has("client_secret")) return ["both"];
    const parts = atob(authorization.replace("Basic ", "")).split(":");
    return ["basic", ...(decodes ? parts.map(formDecode) : parts)];
  }

  function authorize(query) {
    const code = `4/code-${mock.codes.length}`;
    mock.codes.push(code);
    nonces.set(code, query.get("nonce"));
    const back = { code, state: query.get("state"), iss: mock.issuer, ...callback };
    const location = `${query.get("redirect_uri")}?${new URLSearchParams(back)}`;
    return { status: 302, headers: { location } };
  }

  function token(headers, form) {
    const [method, id, secret] = credentialsIn(headers, form);
    mock.tokenRequests.push(method);
    const nonce = nonces.get(form.get("code"));
    if (nonce === undefined) return { status: 400, body: { error: "invalid_grant" } };
    const isKnown =
      takes.includes(method) && id === client.client_id && secret === client.client_secret;
    if (isKnown || refusalSpendsCode) nonces.delete(form.get("code"));
    if (!isKnown) return refusal;
    const iat = Math.floor(Date.now() / 1000);
    const claims = { iss: mock.issuer, aud: id, sub: "7", iat, exp: iat + 60, nonce, ...idToken };
    // A client need not check the signature of a token that it fetched itself.
    const id_token = nonce ? `${base64url({ alg: "RS256" })}.${base64url(claims)}.AA` : undefined;
    return { body: { access_token: ACCESS_TOKEN, token_type: "bearer", id_token } };
  }

  function answer({ url, headers }, form) {
    const { pathname, searchParams } = new URL(url, mock.issuer);
    const name = pathname.split("/").at(-1);
    if (answers[name]) return answers[name]({ headers, form });
    if (name === "authorize") return authorize(searchParams);
    if (name === "access_token") return token(headers, form);
    if (name === "openid-configuration") {
      const listed = { token_endpoint_auth_methods_supported: advertises };
      return { body: { issuer: mock.issuer, ...endpointsOf(mock), ...listed } };
    }
    const isAllowed = headers["user-agent"] && headers.authorization === `Bearer ${ACCESS_TOKEN}`;
    if (!isAllowed) return { status: 403 };
    if (pathname === "/api/v3/user") return { body: user };
    if (pathname !== "/api/v3/user/emails") return { status: 404 };
    return { body: [{ email: "ada@example.org", primary: true, verified: true }] };
  }

  async function handle(request, response) {
    const form = new URLSearchParams(await text(request));
    const { status = 200, headers = {}, body = "" } = answer(request, form);
    const isText = typeof body === "string";
    response.writeHead(status, {
      "content-type": isText ? "text/plain" : "application/json",
      ...headers,
    });
    response.end(isText ? body : JSON.stringify(body));
  }

  return mock;
}

export async function startProvider(t, behaviour) {
  const mock = mockProvider(behaviour);
  mock.issuer = await listen(t, mock.handle);
  return mock;
}

/** The settings that make a provider a plain OAuth 2.0 one. */
export function endpointsOf({ issuer }) {
  return {
    authorization_endpoint: `${issuer}/login/oauth/authorize`,
    token_endpoint: `${issuer}/login/oauth/access_token`,
    userinfo_endpoint: `${issuer}/api/v3/user`,
  };
}
