import { z } from "zod";
import { setting } from "./define-setting.ts";
import { presetFor } from "./provider-presets.ts";

/** Secrets go to a provider, so plain HTTP will do only on this machine. */
const providerUrl = z
  .url()
  .regex(/^(https:\/\/|http:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?(\/|$))/);

const completeSchema = z.strictObject({
  id: z.string().regex(/^[a-z\d-]+$/),
  name: z.string().min(1),
  issuer: providerUrl,
  client_id: z.string().min(1),
  client_secret: z.string().min(1),
  token_endpoint_auth_method: z.enum(["client_secret_basic", "client_secret_post"]).optional(),
  scope: z.string().optional(),
  authorization_endpoint: providerUrl.optional(),
  token_endpoint: providerUrl.optional(),
  userinfo_endpoint: providerUrl.optional(),
  emails_endpoint: providerUrl.optional(),
});

const providerSchema = completeSchema
  .partial({ name: true, issuer: true })
  .transform((given) => ({ ...presetFor(given), ...given }))
  .pipe(completeSchema)
  .refine((provider) => {
    const { authorization_endpoint, token_endpoint, userinfo_endpoint } = provider;
    return [0, 3].includes(
      [authorization_endpoint, token_endpoint, userinfo_endpoint].filter(Boolean).length,
    );
  });

export type Provider = z.infer<typeof providerSchema>;

export const SIGN_IN_SETTINGS = {
  providers: setting(z.array(providerSchema).default([]), {
    section: "server",
    about:
      "The OpenID Connect and OAuth 2.0 providers with which people can sign in. GitHub, GitLab and Google need only what the example shows.",
    allowed:
      'a list of { id, client_id, client_secret }. An id other than "github", "gitlab" or "google" also needs name and issuer, and plain OAuth 2.0 needs authorization_endpoint, token_endpoint and userinfo_endpoint. URLs are https, and token_endpoint_auth_method, if given, is "client_secret_basic" or "client_secret_post"',
    example: '[{ id = "github", client_id = "…", client_secret = "…" }]',
  }),
};
