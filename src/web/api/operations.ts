import { z } from "zod";
import { handleOf } from "../../accounts/account.ts";
import { OPERATIONS } from "../../operations/all.ts";
import { fromText, type Operation, textsSchema } from "../../operations/operation.ts";
import type { App, Services } from "../app.ts";
import { callerOf } from "../caller.ts";
import { errorSchema } from "../errors.ts";

/** Splits an operation's fields among the path, and the body or the query. */
function schemasOf({ fields, writes, route }: Operation): object {
  const entries = Object.entries(fields);
  const inPath = ([name]: [string, unknown]): boolean =>
    route?.path.split("/").includes(`:${name}`) ?? false;
  const asText = ([name, field]: [string, z.ZodType]): [string, z.ZodType] => [
    name,
    (field instanceof z.ZodOptional ? z.string().optional() : z.string()).describe(
      field.description ?? "",
    ),
  ];
  const rest = entries.filter((entry) => !inPath(entry));
  const params = z.object(Object.fromEntries(entries.filter(inPath).map(asText)));
  if (!writes) return { params, querystring: z.object(Object.fromEntries(rest.map(asText))) };
  const dryRun = z
    .enum(["true", "false"])
    .optional()
    .describe("Gives the result, and changes nothing.");
  const given = z.strictObject(Object.fromEntries(rest));
  const body = rest.length > 0 && { body: given.safeParse({}).success ? given.nullish() : given };
  return { params, querystring: z.strictObject({ dryRun }), ...body };
}

/** Gives each operation its route in the API. */
export function operationRoutes(app: App, { master }: Services): void {
  for (const operation of OPERATIONS) {
    const { route, summary } = operation;
    if (!route) continue;
    app.route({
      method: route.method,
      url: `/api/v1${route.path}`,
      schema: {
        summary,
        ...schemasOf(operation),
        response: { [route.status ?? 200]: z.looseObject({}), "4xx": errorSchema },
      },
      handler: async (request, reply) => {
        const texts = { ...textsSchema.parse(request.query), ...textsSchema.parse(request.params) };
        const values = { ...Object(request.body), ...fromText(operation, texts) };
        const preview = texts.dryRun === "true";
        const { result } = await operation.perform(master, callerOf(master, request), values, {
          preview,
        });
        return reply
          .code(route.status ?? 200)
          .header("cache-control", "no-store")
          .send({ ...result });
      },
    });
  }

  app.get("/api/v1/me", {
    schema: {
      summary: "whose token this is",
      response: { 200: z.object({ handle: z.string().nullable() }), default: errorSchema },
    },
    handler: async (request) => ({
      handle: handleOf(master.ledger.db, callerOf(master, request).account) ?? null,
    }),
  });
}
