import type { FastifyRequest } from "fastify";
import { accountInPerson } from "../../core/in-person.ts";
import { LIMITS } from "../../limits.ts";
import type { Master } from "../../master.ts";
import { OPERATIONS } from "../../operations/all.ts";
import type { Route } from "../../operations/definition.ts";
import { fromText, textsSchema } from "../../operations/from-text.ts";
import type { Operation } from "../../operations/operation.ts";
import { Refusal } from "../../refusal.ts";
import type { App, Services } from "../app.ts";
import { callerOf, withProof } from "../caller.ts";
import { routeSchema, UPLOAD_TYPE } from "./route-schema.ts";

/** Gives each operation its routes in the API. */
export function operationRoutes(app: App, { master }: Services): void {
  for (const operation of OPERATIONS) {
    for (const route of operation.routes) {
      // In a scope of its own, so that only an upload takes bytes.
      app.register(async (scope: App) => addRoute(scope, master, operation, route));
    }
  }
}

function addRoute(app: App, master: Master, operation: Operation, route: Route): void {
  if (route.upload) {
    app.addContentTypeParser(
      /^(application\/octet-stream|image\/)/,
      { parseAs: "buffer" },
      async (_request: FastifyRequest, body: Buffer) => body,
    );
  }
  app.route({
    method: route.method,
    url: `/api/v1${route.path}`,
    bodyLimit: route.bodyLimit ?? (route.upload ? LIMITS.uploadRequestBytes : LIMITS.requestBytes),
    // A stranger does not get to have a large body read.
    async onRequest(request) {
      if (route.bodyLimit)
        accountInPerson({ caller: callerOf(master, request) }, `use ${operation.name}`);
    },
    schema: routeSchema(operation, route),
    // A command that has been committed must not be answered with an error for the shape of its result.
    serializerCompiler: () => (answer) => JSON.stringify(answer),
    async handler(request, reply) {
      const known = callerOf(master, request);
      const body = bodyOf(request, route);
      const caller = operation.asksFor?.includes("proof")
        ? await withProof(master, known, body)
        : known;
      const texts = { ...textsSchema.parse(request.query), ...textsSchema.parse(request.params) };
      const values = { ...body, ...fromText(operation, texts) };
      const preview = texts.dryRun === "true";
      const { result } = await operation.perform(master, caller, values, { preview });
      const status = (preview ? route.previewStatus : undefined) ?? route.status ?? 200;
      return reply.code(status).header("cache-control", "no-store").send(result);
    },
  });
}

function bodyOf({ body }: FastifyRequest, { upload }: Route): object {
  if (!upload) return Object(body);
  if (Buffer.isBuffer(body)) return { [upload]: body };
  throw new Refusal(
    "unsupported_type",
    `Send the file as the body, with Content-Type: ${UPLOAD_TYPE}.`,
  );
}
