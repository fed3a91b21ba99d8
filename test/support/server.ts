import { once } from "node:events";
import { createServer, request } from "node:http";
import { issueToken } from "../../src/sign-in/tokens.ts";
import { serve } from "../../src/web/serve.ts";
import { cleanUp, newSite } from "./master.ts";

/** Starts a server on a free loopback port, and gives its origin. */
export async function listen(t, handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  cleanUp(t, () => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** A reverse proxy that strips the prefix and the Host header, and serves nothing else of ours. */
function startProxy(t, port, prefix) {
  return listen(t, (incoming, outgoing) => {
    const { url, method, headers } = incoming;
    if (!url.startsWith(`${prefix}/`) && !url.startsWith("/.well-known/"))
      return outgoing.writeHead(404).end();
    const path = url.startsWith(prefix) ? url.slice(prefix.length) : url;
    const onward = request({
      host: "127.0.0.1",
      port,
      path,
      method,
      headers: { ...headers, host: "inner" },
    });
    onward.on("response", (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    );
    onward.on("error", () => outgoing.destroy());
    incoming.pipe(onward);
  });
}

/** The two ways in which every sign-in is tested. */
export const DEPLOYMENTS = Object.entries({
  directly: {},
  "under a prefix behind a proxy": { prefix: "/some/notes", proxy: true },
});

/** A site that serves on a free loopback port, and has that as its URL. */
export async function newServedSite(
  t,
  settings = {},
  { prefix = "", proxy = false, ...options } = {},
) {
  const site = await newSite(t, { publish_interval: 0, ...settings }, options);
  let serving = await serve(site.master, { host: "127.0.0.1", port: 0 });
  const port = Number(new URL(serving.url).port);
  const url = (proxy ? await startProxy(t, port, prefix) : serving.url) + prefix;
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
