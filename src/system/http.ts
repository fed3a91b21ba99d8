import { unescape as percentDecode } from "node:querystring";
import type { Dispatcher } from "undici";
import { codeOf, messageOf } from "../refusal.ts";

export interface OutgoingRequest {
  method?: string;
  headers?: Record<string, string>;
  body?: string | URLSearchParams | null;
  redirect?: "manual" | "error";
  signal?: AbortSignal;
}

let current: { proxies: string; agent: Dispatcher } | undefined;

/**
 * `fetch` for all that we ask of other servers. Like git and curl, it goes through `https_proxy` or
 * `http_proxy` unless `no_proxy` names the host, and sends a URL's `user:password@` as Basic credentials.
 */
export async function httpRequest(url: string, given: OutgoingRequest = {}): Promise<Response> {
  const target = new URL(url);
  const request = { ...given, headers: { ...basicCredentials(target), ...given.headers } };
  target.username = "";
  target.password = "";
  const [httpProxy, httpsProxy] = [proxyIn("http_proxy"), proxyIn("https_proxy")];
  if (httpProxy === "" && httpsProxy === "") return fetch(target, request);

  const unusable = [httpProxy, httpsProxy].find(
    (proxy) => proxy && !/^(https?|socks5?):/i.test(proxy),
  );
  if (unusable)
    throw new Error(
      `http_proxy or https_proxy names a ${unusable.split(":")[0]} proxy, which is not supported`,
    );
  const undici = await import("undici");
  const proxies = `${httpProxy} ${httpsProxy}`;
  if (current?.proxies !== proxies) {
    // Proxies tend to refuse a tunnel to any port but 443, so plain HTTP goes without one.
    const agent = new undici.EnvHttpProxyAgent({ httpProxy, httpsProxy, proxyTunnel: false });
    current = { proxies, agent };
  }
  // The package has its own copy of the class that Node has built in.
  return (await undici.fetch(target, { ...request, dispatcher: current.agent })) as Response;
}

/** Why a request failed. `fetch` itself says only "fetch failed", and keeps the reason further in. */
export function networkFault(error: unknown): string {
  if (error instanceof Error && error.cause instanceof Error) return networkFault(error.cause);
  if (error instanceof Error && error.name === "TimeoutError") return "no answer in time";
  return messageOf(error) || String(codeOf(error));
}

function proxyIn(variable: string): string {
  const proxy = process.env[variable] || process.env[variable.toUpperCase()] || "";
  return proxy === "" || proxy.includes("://") ? proxy : `http://${proxy}`;
}

function basicCredentials({ username, password }: URL): Record<string, string> {
  if (username === "" && password === "") return {};
  const pair = Buffer.from(percentDecode(`${username}:${password}`));
  return { authorization: `Basic ${pair.toString("base64")}` };
}
