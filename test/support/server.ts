import { issueToken } from "../../src/access/tokens.ts";
import { serve } from "../../src/web/serve.ts";
import { cleanUp, newSite } from "./master.ts";

/** A site that serves on a free loopback port, and has that as its URL. */
export async function newServedSite(t, settings = {}, { prefix = "", ...options } = {}) {
  const site = await newSite(t, { publish_interval: 0, ...settings }, options);
  let serving = await serve(site.master, { host: "127.0.0.1", port: 0 });
  const port = Number(new URL(serving.address).port);
  const url = serving.address + prefix;
  site.configure({ url });
  cleanUp(t, () => serving.stop());
  return {
    ...site,
    url,
    stop: () => serving.stop(),
    async start() {
      serving = await serve(site.master, { host: "127.0.0.1", port });
    },
    bearer: async (handle = "admin") => ({
      authorization: `Bearer ${(await site.run((context) => issueToken(context, handle))).token}`,
    }),
    async api(method, path, body = undefined, headers = {}) {
      const response = await fetch(url + path, {
        method,
        body: body && JSON.stringify(body),
        headers: { ...(body && { "content-type": "application/json" }), ...headers },
      });
      const text = await response.text();
      return { status: response.status, headers: response.headers, body: text && JSON.parse(text) };
    },
  };
}
