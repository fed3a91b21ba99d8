import type { CustomFetch } from "openid-client";
import type { Dispatcher } from "undici";
import type { Provider } from "../../instance/sign-in-settings.ts";
import { httpRequest, networkFault, type OutgoingRequest } from "../../system/http.ts";
import { type Answer, answerFault, ProviderFault } from "./provider-faults.ts";

let direct: Dispatcher | undefined;

/**
 * The `fetch` for openid-client. It throws a `ProviderFault` for an answer that is a failure,
 * because the library drops the provider's words from many of them, such as an error with status 200.
 */
export function providerFetch({ client_secret }: Provider): CustomFetch {
  return async (url, { method, headers, body, redirect, signal }) => {
    const form = body instanceof URLSearchParams ? body : undefined;
    const { origin, pathname } = new URL(url);
    const endpoint = origin + pathname;
    const answer = await send(url, { method, headers, body: form, redirect, signal }).catch(
      (error: unknown) => {
        throw new ProviderFault(`the request to ${endpoint} failed: ${networkFault(error)}`);
      },
    );
    const secrets = [
      client_secret,
      headers.authorization?.replace(/^\S+ /, ""),
      form?.get("code"),
      form?.get("code_verifier"),
    ].filter((secret) => typeof secret === "string");
    const fault = answerFault({ endpoint, wantsToken: form !== undefined, secrets }, answer);
    if (fault) throw fault;
    return new Response(answer.text, { status: answer.status, headers: [...answer.headers] });
  };
}

async function send(url: string, request: OutgoingRequest): Promise<Answer> {
  const isPlain = url.startsWith("http:");
  const response = await (isPlain ? withoutProxy(url, request) : httpRequest(url, request));
  return { status: response.status, headers: response.headers, text: await response.text() };
}

/** A proxy could read a secret sent by plain HTTP. Node's own `fetch` can be told to use one. */
async function withoutProxy(url: string, request: OutgoingRequest): Promise<Response> {
  const undici = await import("undici");
  direct ??= new undici.Agent();
  // The package has its own copy of the class that Node has built in.
  return (await undici.fetch(url, { ...request, dispatcher: direct })) as Response;
}
