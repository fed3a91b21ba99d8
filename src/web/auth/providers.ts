import * as client from "openid-client";
import { z } from "zod";
import type { Provider } from "../../instance/sign-in-settings.ts";
import type { ProviderProfile } from "../../sign-in/one-time-links.ts";

const PATIENCE_SECONDS = 15;

/** What the browser keeps, sealed, while it is away at the provider. */
export const attemptSchema = z.object({
  state: z.string(),
  verifier: z.string(),
  nonce: z.string(),
});
export type Attempt = z.infer<typeof attemptSchema>;

/** The names that OpenID Connect gives, and those of GitHub. */
const claimsSchema = z.object({
  sub: z.string().or(z.number()).optional(),
  id: z.string().or(z.number()).optional(),
  preferred_username: z.string().nullish(),
  login: z.string().nullish(),
  email: z.string().nullish(),
  email_verified: z.unknown().optional(),
});

const emailsSchema = z.array(
  z.object({ email: z.string(), primary: z.boolean(), verified: z.boolean() }),
);

const isOpenId = (provider: Provider): boolean => provider.authorization_endpoint === undefined;

async function configure(provider: Provider): Promise<client.Configuration> {
  const { issuer, client_id, client_secret, authorization_endpoint, token_endpoint } = provider;
  // The settings allow plain HTTP only on loopback.
  const execute = issuer.startsWith("http:") ? [client.allowInsecureRequests] : [];
  // A provider that lists its methods and leaves this one out takes the secret in the body.
  const authenticate: client.ClientAuth = (server, ...rest) => {
    const methods = server.token_endpoint_auth_methods_supported ?? ["client_secret_basic"];
    const isBasic = isOpenId(provider) && methods.includes("client_secret_basic");
    (isBasic ? client.ClientSecretBasic : client.ClientSecretPost)(client_secret)(server, ...rest);
  };
  if (isOpenId(provider)) {
    return client.discovery(new URL(issuer), client_id, {}, authenticate, {
      execute,
      timeout: PATIENCE_SECONDS,
    });
  }
  const configuration = new client.Configuration(
    { issuer, authorization_endpoint, token_endpoint },
    client_id,
    {},
    authenticate,
  );
  configuration.timeout = PATIENCE_SECONDS;
  for (const step of execute) step(configuration);
  return configuration;
}

export async function beginAt(
  provider: Provider,
  callback: string,
): Promise<{ url: string; attempt: Attempt }> {
  const attempt = {
    state: client.randomState(),
    verifier: client.randomPKCECodeVerifier(),
    nonce: client.randomNonce(),
  };
  const scope = provider.scope ?? (isOpenId(provider) ? "openid email profile" : "");
  const { href } = client.buildAuthorizationUrl(await configure(provider), {
    redirect_uri: callback,
    state: attempt.state,
    code_challenge: await client.calculatePKCECodeChallenge(attempt.verifier),
    code_challenge_method: "S256",
    ...(scope && { scope }),
    ...(isOpenId(provider) && { nonce: attempt.nonce }),
  });
  return { url: href, attempt };
}

/** `returned` is the callback's URL as the provider made it. */
export async function finishAt(
  provider: Provider,
  returned: URL,
  attempt: Attempt,
): Promise<ProviderProfile> {
  const configuration = await configure(provider);
  const tokens = await client.authorizationCodeGrant(configuration, returned, {
    pkceCodeVerifier: attempt.verifier,
    expectedState: attempt.state,
    expectedNonce: isOpenId(provider) ? attempt.nonce : undefined,
  });
  const get = async (url: string): Promise<unknown> => {
    const response = await client.fetchProtectedResource(
      configuration,
      tokens.access_token,
      new URL(url),
      "GET",
    );
    if (!response.ok) throw new Error(`${url} answered ${response.status}`);
    return response.json();
  };
  const identity = tokens.claims();
  let found: unknown = identity;
  if (provider.userinfo_endpoint) found = await get(provider.userinfo_endpoint);
  else if (identity && !identity.email && configuration.serverMetadata().userinfo_endpoint) {
    found = await client.fetchUserInfo(configuration, tokens.access_token, identity.sub);
  }
  const claims = claimsSchema.parse(found);
  const subject = claims.sub ?? claims.id;
  if (subject === undefined) throw new Error("it gave neither sub nor id");

  const listed = provider.emails_endpoint
    ? emailsSchema.parse(await get(provider.emails_endpoint))
    : [];
  const verifiedEmail =
    claims.email && claims.email_verified === true
      ? claims.email
      : listed.find(({ primary, verified }) => primary && verified)?.email;
  // A username that is an email address must not be offered as a public handle.
  const handle = (claims.preferred_username ?? claims.login)?.replace(/@.*/, "");
  return { issuer: provider.issuer, subject: String(subject), verifiedEmail, handle };
}
