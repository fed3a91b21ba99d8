import type { FastifySchema } from "fastify";
import { z } from "zod";
import type { Fields, Route } from "../../operations/definition.ts";
import { plainField } from "../../operations/from-text.ts";
import type { Operation } from "../../operations/operation.ts";
import { answerSchemaOf } from "../../operations/operation.ts";
import { noteSecretHeader, proofFields } from "../caller.ts";
import { errorSchema } from "../errors.ts";

const dryRun = z
  .enum(["true", "false"])
  .optional()
  .describe("Gives the result, and changes nothing.");

const refusal = errorSchema.describe(
  "A refusal: 400 bad input, 401 not signed in, 402 too few points, 403 not allowed, 404 not found, " +
    "409 a conflict, 410 expired, 413 too large, 415 a wrong Content-Type, 429 too many.",
);

const fault = errorSchema.describe(
  "A fault: 500 of the master, 502 of a shared list's host, 503 too busy, 507 a full disk.",
);

/** A URL holds only text, which `fromText` reads later. The description says what that must be. */
function asText(field: z.ZodType): z.ZodType {
  if (plainField(field) instanceof z.ZodLiteral || field instanceof z.ZodDefault) return field;
  const text = field instanceof z.ZodOptional ? z.string().optional() : z.string();
  return text.describe([field.description, formOf(plainField(field))].filter(Boolean).join(": "));
}

function formOf(field: z.core.$ZodType): string | undefined {
  if (field instanceof z.ZodEnum) return `one of ${field.options.join(", ")}`;
  if (field instanceof z.ZodBoolean) return "true or false";
  return field instanceof z.ZodNumber ? "a number" : undefined;
}

/** Splits an operation's fields among the path, the query and the body. */
function placesOf({ fields }: Operation, route: Route): Record<"path" | "query" | "body", Fields> {
  const { method, path, inQuery = [], requires = [], upload } = route;
  const places: ReturnType<typeof placesOf> = { path: {}, query: {}, body: {} };
  for (const [name, field] of Object.entries(fields)) {
    if (path.split("/").includes(`:${name}`)) places.path[name] = asText(field);
    else if (method === "GET" || inQuery.includes(name)) places.query[name] = asText(field);
    else if (name !== upload)
      places.body[name] = requires.includes(name) ? field.nonoptional("it is missing") : field;
  }
  return places;
}

/** What Fastify checks a request against, and what OpenAPI says of the route. */
export function routeSchema(operation: Operation, route: Route): FastifySchema {
  const { summary, writes, openTo = [], asksFor = [] } = operation;
  const { path, query, body } = placesOf(operation, route);
  const object = writes && !route.isLenient ? z.strictObject : z.object;
  const bodySchema = object({ ...body, ...(asksFor.includes("proof") && proofFields) });
  const answer = answerSchemaOf(operation);
  const mayLackBody = bodySchema.safeParse({}).success;
  return {
    summary,
    security: [
      ...(openTo.includes("anonymous") ? [{}] : []),
      { token: [] },
      ...(openTo.includes("mirrors") ? [{ mirror: [] }] : []),
    ],
    params: z.object(path),
    querystring: object({ ...query, ...(writes && { dryRun }) }),
    ...(asksFor.includes("noteSecret") && { headers: noteSecretHeader }),
    ...(Object.keys(body).length > 0 && { body: mayLackBody ? bodySchema.nullish() : bodySchema }),
    ...(route.upload && { consumes: [UPLOAD_TYPE], body: uploadSchema }),
    response: {
      [route.status ?? 200]: answer,
      ...(route.previewStatus && { [route.previewStatus]: answer.describe("After a dry run.") }),
      "4xx": refusal,
      default: fault,
    },
  };
}

export const UPLOAD_TYPE = "application/octet-stream";

/** It lets anything through, so that the route can say which Content-Type it wants. */
const uploadSchema = z.unknown().meta({ type: "string", contentMediaType: UPLOAD_TYPE });
