import swagger from "@fastify/swagger";
import { jsonSchemaTransform } from "fastify-type-provider-zod";
import { z } from "zod";
import { PACKAGE_VERSION } from "../../system/package.ts";
import type { App } from "../app.ts";

/** Collects the routes that are added from now on, for `/openapi.json`. */
export async function describeRoutes(app: App): Promise<void> {
  await app.register(swagger, {
    transform: jsonSchemaTransform,
    openapi: {
      openapi: "3.1.0",
      info: { title: "mirrornotes", version: PACKAGE_VERSION },
      components: {
        securitySchemes: {
          token: { type: "http", scheme: "bearer", description: "An account's own token." },
          mirror: {
            type: "http",
            scheme: "bearer",
            description: "The token that a mirror got for a reader.",
          },
        },
      },
      security: [{}, { token: [] }],
    },
  });
}

export function openApiOf(app: App, url: string): object {
  const document = JSON.stringify({ ...app.swagger(), servers: [{ url }] });
  return JSON.parse(document, (key, value) => {
    if (key === "responses") return leftOpen(value);
    return key === "requestBody" ? { ...value, required: !mayBeLeftOut(value) } : value;
  });
}

interface RequestBody {
  content: Record<string, { schema: { anyOf?: { type?: string }[] } }>;
}

/** The library calls every body required, also one whose schema takes `null` for none. */
function mayBeLeftOut({ content }: RequestBody): boolean {
  return content["application/json"]?.schema.anyOf?.some(({ type }) => type === "null") ?? false;
}

/** A later release may add fields to an answer, so a client must not refuse those that it does not know. */
function leftOpen(responses: object): object {
  return JSON.parse(JSON.stringify(responses), (key, value) =>
    key === "additionalProperties" && value === false ? undefined : value,
  );
}

/** For a route's `response`: an answer that is not JSON. */
export function textAnswer(type: string): object {
  return { content: { [type]: { schema: z.string() } } };
}
