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
import { aboutRoutes } from "./routes/about.ts";
import { bundleRoutes } from "./routes/bundle.ts";
import { noteRoutes } from "./routes/notes.ts";

const ROUTES = [aboutRoutes, bundleRoutes, noteRoutes];

export async function createApp(services: Services): Promise<App> {
  const { master } = services;
  const refuse = (error: unknown, _request: unknown, reply: FastifyReply): FastifyReply => {
    const refusal = refusalFor(error, master.warn);
    const { code, message } = refusal;
    return reply.code(statusOf(refusal)).send({ error: { code, message } });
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
  for (const routes of ROUTES) await app.register(async (scope) => routes(scope, services));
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
