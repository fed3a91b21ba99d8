import { z } from "zod";
import { handleOf } from "../../access/account.ts";
import { OPERATIONS } from "../../operations/all.ts";
import { fromText, type Operation } from "../../operations/operation.ts";
import { Refusal } from "../../refusal.ts";
import type { App, Services } from "../app.ts";
import { callerOf } from "../caller.ts";
import { errorSchema, refusalFor, statusOf } from "../errors.ts";
import { Visit } from "../visit.ts";

const textsSchema = z.record(z.string(), z.string());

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
  const body = rest.length > 0 && { body: z.strictObject(Object.fromEntries(rest)) };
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

/** Takes every form of the master's own pages: `operation` names it, and `next` is the page to return to. */
export function operationForms(app: App, services: Services): void {
  app.post("/do", {
    schema: { body: textsSchema },
    handler: async (request, reply) => {
      const visit = new Visit(services, request, reply);
      const { csrf: _, preview, show, ...fields } = request.body;
      const operation = OPERATIONS.find(({ name, writes }) => writes && name === fields.operation);
      visit.requireOwnForm();
      if (!operation) throw new Refusal("not_found", "There is no such operation.");
      // Readers have their own forms, which know of the human check and of the way back.
      if (visit.caller.account === null) throw new Refusal("sign_in_needed", "Sign in first.");

      const outcome = await operation
        .perform(services.master, visit.caller, fromText(operation, fields), {
          preview: Boolean(preview),
        })
        .catch((error) => refusalFor(error, services.master.warn));
      const isRefused = outcome instanceof Refusal;
      if (!isRefused && !preview && !show) return visit.goTo(fields.next);
      if (isRefused) reply.code(statusOf(outcome));
      // The form comes back with what was typed, to be mended or to be sent for real.
      const again = Object.entries(fields).map(([name, value]) => ({
        name,
        value,
        isOurs: !(name in operation.fields),
      }));
      return visit.show("outcome", {
        title: visit.t(isRefused ? "refused" : `outcome.${preview ? "preview" : "done"}`),
        problem: isRefused ? outcome.message : null,
        text: isRefused ? null : outcome.text,
        fields: isRefused || preview ? again : [],
        show: show ?? null,
        next: fields.next?.match(/^\/(?![/\\])\S*$/)?.[0] ?? "/",
      });
    },
  });
}
