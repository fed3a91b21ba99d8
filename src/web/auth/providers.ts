import * as client from "openid-client";
import { z } from "zod";
import type { Provider } from "../../instance/sign-in-settings.ts";
import type { ProviderProfile } from "../../sign-in/one-time-links.ts";
import { ClientAuthentication, type Method, methodSchema } from "./client-authentication.ts";
import { callbackFault } from "./provider-faults.ts";
import { providerFetch } from "./provider-requests.ts";

const PATIENCE_SECONDS = 15;

/** What the browser keeps, sealed, while it is away at the provider. */
export const attemptSchema = z.object({
  state: z.string(),
  verifier: z.string(),
  nonce: z.string(),
  /** The methods that the provider turned down earlier in this sign-in. */
  refused: z.array(methodSchema).default([]),
});
export type Attempt = z.infer<typeof attemptSchema>;

/** The names that OpenID Connect gives, and those of GitHub. */
const claimsSchema = z.object({
  sub: z.string().or(z.number()).optional(),
  id: z.string().or(z.number()).optional(),
  preferred_username: z.string().nullish(),
  login: z.string().nullish(),
  nickname: z.string().nullish().catch(undefined),
  email: z.string().nullish(),
  email_verified: z.unknown().optional(),
});
type Claims = z.infer<typeof claimsSchema>;

const emailsSchema = z.array(
  z.object({ email: z.string(), primary: z.boolean(), verified: z.boolean() }),
);

type Tokens = Awaited<ReturnType<typeof client.authorizationCodeGrant>>;

const isOpenId = (provider: Provider): boolean => provider.authorization_endpoint === undefined;

const usernameIn = (claims: Claims): string | undefined =>
  claims.preferred_username ?? claims.login ?? claims.nickname ?? undefined;

async function configure(
  provider: Provider,
  authenticate?: client.ClientAuth,
): Promise<client.Configuration> {
  const { issuer, client_id, authorization_endpoint, token_endpoint } = provider;
  if (isOpenId(provider)) {
    return client.discovery(new URL(issuer), client_id, {}, authenticate, {
      // The settings allow plain HTTP only on loopback.
      execute: issuer.startsWith("http:") ? [client.allowInsecureRequests] : [],
      timeout: PATIENCE_SECONDS,
      [client.customFetch]: providerFetch(provider),
    });
  }
  const configuration = new client.Configuration(
    { issuer, authorization_endpoint, token_endpoint },
    client_id,
    {},
    authenticate,
  );
  configuration.timeout = PATIENCE_SECONDS;
  configuration[client.customFetch] = providerFetch(provider);
  // Here every URL comes from the settings, which have checked it.
  client.allowInsecureRequests(configuration);
  return configuration;
}

export async function beginAt(
  provider: Provider,
  callback: string,
  refused: Method[],
): Promise<{ url: string; attempt: Attempt }> {
  const attempt = {
    state: client.randomState(),
    verifier: client.randomPKCECodeVerifier(),
    nonce: client.randomNonce(),
    refused,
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
  // The library would first complain of a missing `state` or `iss`, which hides the provider's reason.
  if (returned.searchParams.get("error")) throw callbackFault(provider, returned.searchParams);
  const authentication = new ClientAuthentication(provider);
  const configuration = await configure(provider, authentication.addToRequest);
  const discovered = isOpenId(provider) ? configuration.serverMetadata() : undefined;
  const tokens = await authentication.tryMethods(discovered, attempt.refused, () =>
    client.authorizationCodeGrant(configuration, returned, {
      pkceCodeVerifier: attempt.verifier,
      expectedState: attempt.state,
      expectedNonce: isOpenId(provider) ? attempt.nonce : undefined,
    }),
  );
  return readProfile(provider, configuration, tokens);
}

async function readProfile(
  provider: Provider,
  configuration: client.Configuration,
  tokens: Tokens,
): Promise<ProviderProfile> {
  const get = async (url: string): Promise<unknown> => {
    const response = await client.fetchProtectedResource(
      configuration,
      tokens.access_token,
      new URL(url),
      "GET",
    );
    return response.json();
  };
  const claims = provider.userinfo_endpoint
    ? claimsSchema.parse(await get(provider.userinfo_endpoint))
    : await openIdClaims(configuration, tokens);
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
  const handle = usernameIn(claims)?.replace(/@.*/, "");
  return { issuer: provider.issuer, subject: String(subject), verifiedEmail, handle };
}

/** The ID token's claims, or the user info where the token leaves something out. */
async function openIdClaims(configuration: client.Configuration, tokens: Tokens): Promise<Claims> {
  const identity = tokens.claims();
  if (!identity || !configuration.serverMetadata().userinfo_endpoint) {
    return claimsSchema.parse(identity);
  }
  const userInfo = async (): Promise<Claims> =>
    claimsSchema.parse(
      await client.fetchUserInfo(configuration, tokens.access_token, identity.sub),
    );
  if (!identity.email) return userInfo();
  const claims = claimsSchema.parse(identity);
  if (usernameIn(claims)) return claims;
  // An older GitLab has the username only there. It is just a suggestion, and not worth a failure.
  return { ...claims, preferred_username: await userInfo().then(usernameIn, () => undefined) };
}
