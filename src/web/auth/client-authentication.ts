import type { ClientAuth, ServerMetadata } from "openid-client";
import { z } from "zod";
import type { Provider } from "../../instance/sign-in-settings.ts";
import { describeFault, type ProviderFault, providerFaultIn } from "./provider-faults.ts";

/** The ways to show our id and secret to a token endpoint. A request may use only one. */
export const methodSchema = z.enum([
  "client_secret_basic",
  "unencoded client_secret_basic",
  "client_secret_post",
]);
export type Method = z.infer<typeof methodSchema>;

/** The provider refused a method and used up the code in doing so. A new code may still work. */
export class CodeSpent extends Error {
  readonly refused: Method[];

  constructor(message: string, refused: Method[]) {
    super(message);
    this.refused = refused;
  }
}

/** Keyed by the settings' own object, so that a change of the config forgets what was learned. */
const lastAccepted = new WeakMap<Provider, Method>();

/**
 * Finds the method that a provider takes, for one sign-in. Discovery cannot say which it is: it
 * lists what the server can do, and the server may hold each client to one of those.
 */
export class ClientAuthentication {
  readonly #provider: Provider;
  #method: Method | undefined;

  constructor(provider: Provider) {
    this.#provider = provider;
  }

  readonly addToRequest: ClientAuth = (_server, _client, body, headers) => {
    const { client_id, client_secret } = this.#provider;
    if (this.#method === "client_secret_post") {
      body.set("client_id", client_id);
      body.set("client_secret", client_secret);
      return;
    }
    const parts = [client_id, client_secret];
    const pair = this.#method === "client_secret_basic" ? parts.map(formEncode) : parts;
    headers.set("authorization", `Basic ${Buffer.from(pair.join(":")).toString("base64")}`);
  };

  /**
   * Runs `redeemCode` with each method in turn, for as long as the provider refuses the client.
   * After any other fault it may have taken the code, which must then not be sent again.
   */
  async tryMethods<Tokens>(
    discovered: ServerMetadata | undefined,
    refusedBefore: Method[],
    redeemCode: () => Promise<Tokens>,
  ): Promise<Tokens> {
    const refused = [...refusedBefore];
    const faults: string[] = [];
    for (const method of methodsInOrder(this.#provider, discovered)) {
      if (refused.includes(method)) continue;
      this.#method = method;
      try {
        const tokens = await redeemCode();
        lastAccepted.set(this.#provider, method);
        return tokens;
      } catch (error) {
        const fault = providerFaultIn(error);
        faults.push(fault ? `with ${method}, ${fault.message}` : describeFault(error));
        if (!fault) break;
        if (refusesClient(fault)) refused.push(method);
        // Each new start has more refused methods than the last, so the browser cannot loop.
        else if (refusesCode(fault) && refused.length > refusedBefore.length) {
          throw new CodeSpent(faults.join("; "), refused);
        } else break;
      }
    }
    throw new Error(faults.join("; ") || "it has refused every way to send the secret");
  }
}

function methodsInOrder(provider: Provider, discovered: ServerMetadata | undefined): Method[] {
  const methods = likelyMethods(provider, discovered);
  const known = lastAccepted.get(provider);
  return known ? [known, ...methods.filter((method) => method !== known)] : methods;
}

function likelyMethods(provider: Provider, discovered: ServerMetadata | undefined): Method[] {
  const { client_id, client_secret, token_endpoint_auth_method: chosen } = provider;
  const basic: Method[] = ["client_secret_basic"];
  if ([client_id, client_secret].some((part) => formEncode(part) !== part)) {
    basic.push("unencoded client_secret_basic");
  }
  if (chosen) return chosen === "client_secret_basic" ? basic : [chosen];
  // OpenID Connect registers a client for Basic by default. Plain OAuth providers, such as GitHub,
  // mostly document the body.
  const listed = discovered?.token_endpoint_auth_methods_supported ?? ["client_secret_basic"];
  const isBasicFirst = discovered !== undefined && listed.includes("client_secret_basic");
  return isBasicFirst ? [...basic, "client_secret_post"] : ["client_secret_post", ...basic];
}

/**
 * RFC 6749, 2.3.1, has the id and the secret form-encoded inside Basic, but Google and others do not
 * decode them. Unlike openid-client, this leaves `-`, `.`, `_` and `~` alone, so that the usual ids
 * and secrets read the same to both kinds of server.
 */
function formEncode(text: string): string {
  return encodeURIComponent(text).replaceAll("%20", "+");
}

/**
 * The standard's code is `invalid_client`, but servers also say `unauthorized_client`,
 * `incorrect_client_credentials`, `invalid_request` for credentials that they miss, or give no code.
 */
function refusesClient({ status, error }: ProviderFault): boolean {
  if (error === undefined) return status === 400 || status === 401 || status === 403;
  if (error === "invalid_grant") return false;
  return status === 401 || /client|unauthorized|invalid_request/i.test(error);
}

function refusesCode({ error = "" }: ProviderFault): boolean {
  return /invalid_grant|code/i.test(error);
}
