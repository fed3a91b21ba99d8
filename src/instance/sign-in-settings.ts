import { z } from "zod";
import { setting } from "./define-setting.ts";

/** Secrets go to a provider, so plain HTTP will do only on this machine. */
const providerUrl = z
  .url()
  .regex(/^(https:\/\/|http:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?(\/|$))/);

const providerSchema = z
  .strictObject({
    id: z.string().regex(/^[a-z\d-]+$/),
    name: z.string().min(1),
    issuer: providerUrl,
    client_id: z.string().min(1),
    client_secret: z.string().min(1),
    scope: z.string().optional(),
    authorization_endpoint: providerUrl.optional(),
    token_endpoint: providerUrl.optional(),
    userinfo_endpoint: providerUrl.optional(),
    emails_endpoint: providerUrl.optional(),
  })
  .refine((provider) => {
    const { authorization_endpoint, token_endpoint, userinfo_endpoint } = provider;
    return [0, 3].includes(
      [authorization_endpoint, token_endpoint, userinfo_endpoint].filter(Boolean).length,
    );
  });

export type Provider = z.infer<typeof providerSchema>;

export const SIGN_IN_SETTINGS = {
  providers: setting(z.array(providerSchema).default([]), {
    about: "The OpenID Connect and OAuth 2.0 providers with which people can sign in.",
    allowed:
      "a list of { id, name, issuer, client_id, client_secret } with https URLs, and for plain OAuth 2.0 also authorization_endpoint, token_endpoint and userinfo_endpoint",
    example:
      '[{ id = "work", name = "Work", issuer = "https://id.example.org", client_id = "notes", client_secret = "…" }]',
  }),
};
