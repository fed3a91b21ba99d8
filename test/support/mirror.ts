import { join } from "node:path";
import fastifyStatic from "@fastify/static";
import Fastify from "fastify";
import { inject } from "../../src/mirror/inject.ts";
import { pull } from "../../src/mirror/pull.ts";
import { cleanUp, writeFiles } from "./master.ts";
import { newServedSite } from "./server.ts";

export const EMBED = '<div data-mirrornotes></div><script src="/notes/embed.js" defer></script>';

export const hostPage = (body = EMBED, head = "") =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>Manual</title>
  <meta name="viewport" content="width=device-width">${head}</head>
  <body><main><h1>Manual</h1>${body}</main></body></html>`;

/** A master, and a mirror on another origin that serves a small site under a strict policy. */
export async function newMirroredSite(t, settings = {}, { files = {}, ...options } = {}) {
  const site = await newServedSite(
    t,
    { human_check: true, ...settings },
    { now: Date.now(), ...options },
  );
  const root = join(site.folder, "www");
  writeFiles(root, { "guide/index.html": hostPage(), "other.html": hostPage(), ...files });
  const policy = [
    "default-src 'none'; script-src 'self'; style-src 'self'; require-trusted-types-for 'script'",
    `connect-src 'self' ${new URL(site.url).origin}`,
    `img-src 'self' ${new URL(site.url).origin}`,
  ].join("; ");
  const headers = { "content-security-policy": policy };
  const server = Fastify({ forceCloseConnections: true });
  server.addHook("onRequest", async (_request, reply) => void reply.headers(headers));
  await server.register(fastifyStatic, { root, redirect: true });
  await server.listen({ host: "127.0.0.1", port: 0 });
  cleanUp(t, () => server.close());
  // Another host as well as another port, so that the two share no cookies either.
  const origin = `http://localhost:${server.server.address().port}`;
  site.configure({ origins: ["https://first.example", origin] });
  const dest = join(root, "notes");
  return {
    ...site,
    root,
    origin,
    headers,
    async sync(injection = undefined) {
      await site.publish();
      await pull({ source: site.bundle, dest, state: join(site.folder, "state") });
      if (injection) await inject({ site: root, from: dest, ...injection });
    },
  };
}
