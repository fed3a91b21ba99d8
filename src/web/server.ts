import swagger from "@fastify/swagger";
import Fastify, { type FastifyReply } from "fastify";
import {
  jsonSchemaTransform,
  serializerCompiler,
  validatorCompiler,
  type ZodTypeProvider,
} from "fastify-type-provider-zod";
import { isWithin } from "../access/address.ts";
import { LIMITS } from "../limits.ts";
import { Refusal } from "../refusal.ts";
import { PACKAGE_VERSION } from "../system/package.ts";
import { MINUTE } from "../system/time.ts";
import type { App, Services } from "./app.ts";
import { refusalFor, statusOf } from "./errors.ts";
import { answerInHtml } from "./html.ts";
import { shareWithMirrors } from "./origins.ts";
import { aboutRoutes } from "./routes/about.ts";
import { bundleRoutes } from "./routes/bundle.ts";
import { feedRoutes } from "./routes/feed.ts";
import { formRoutes } from "./routes/forms.ts";
import { noteRoutes } from "./routes/notes.ts";
import { pageRoutes } from "./routes/pages.ts";
import { reactionRoutes } from "./routes/reactions.ts";

const API_ROUTES = [noteRoutes, reactionRoutes];
const PAGE_ROUTES = [pageRoutes, formRoutes];
const OTHER_ROUTES = [aboutRoutes, bundleRoutes, feedRoutes];

export async function createApp(services: Services): Promise<App> {
  const { master } = services;
  const refuse = (error: unknown, _request: unknown, reply: FastifyReply): FastifyReply => {
    const refusal = refusalFor(error, master.warn);
    const { code, message, details } = refusal;
    return reply.code(statusOf(refusal)).send({ error: { code, message, details } });
  };
  const app = Fastify({
    bodyLimit: LIMITS.requestBytes,
    requestTimeout: MINUTE,
    trustProxy: (address) => isWithin(address, master.config().trust_proxy),
    rewriteUrl: ({ url = "/" }) => withoutPrefix(url, master.config().url),
    frameworkErrors: refuse,
  }).withTypeProvider<ZodTypeProvider>();

  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  // Any site can make a browser send plain text here without asking us first.
  app.removeContentTypeParser("text/plain");
  app.addHook("onRequest", async ({ method, headers }) => {
    // Some clients name JSON on every request, also on one that has no body.
    if (method === "DELETE" && !Number(headers["content-length"])) delete headers["content-type"];
  });
  app.setErrorHandler(refuse);
  app.setNotFoundHandler(({ method, url }) => {
    const route = `${method} ${url.replace(/\?.*/s, "")}`;
    throw new Refusal("not_found", `There is no route ${route}. /openapi.json lists the routes.`);
  });
  await app.register(swagger, {
    transform: jsonSchemaTransform,
    openapi: {
      openapi: "3.1.0",
      info: { title: "mirrornotes", version: PACKAGE_VERSION },
      components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
      security: [{}, { token: [] }],
    },
  });
  // Each in a scope of its own, so that a body parser serves only the routes that ask for it.
  for (const routes of OTHER_ROUTES) await app.register(async (scope) => routes(scope, services));
  await app.register(async (scope) => {
    await shareWithMirrors(scope, master);
    for (const routes of API_ROUTES) routes(scope, services);
  });
  await app.register(async (scope) => {
    await answerInHtml(scope, services);
    for (const routes of PAGE_ROUTES) routes(scope, services);
  });
  return app;
}

/** A proxy may pass on the path of the master's URL or strip it. Both work. */
function withoutPrefix(url: string, masterUrl: string): string {
  const prefix = new URL(masterUrl).pathname;
  if (prefix === "/" || !url.startsWith(prefix)) return url;
  const rest = url.slice(prefix.length);
  if (rest.startsWith("/")) return rest;
  return rest === "" || rest.startsWith("?") ? `/${rest}` : url;
}
