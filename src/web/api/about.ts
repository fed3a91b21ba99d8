import { z } from "zod";
import { latestRevision } from "../../ledger/chain.ts";
import type { App, Services } from "../app.ts";
import { errorSchema } from "../errors.ts";
import { openApiOf } from "./openapi.ts";

const health = z.object({
  ok: z.boolean(),
  revision: z.int(),
  publishing: z.enum(["ok", "failing", "stuck"]),
  fetching: z.enum(["ok", "failing"]),
});

/** What the master says of itself. */
export function aboutRoutes(app: App, { master, publishing, fetching }: Services): void {
  app.get("/healthz", {
    schema: {
      summary: "Whether the master can read its ledger and publish, and mirrors can fetch",
      response: { 200: health, 503: health, default: errorSchema },
    },
    handler: async (_request, reply) => {
      const { problem } = publishing;
      const revision = latestRevision(master.ledger.db).number;
      const ok = !problem && !fetching.isFailing;
      return reply.code(ok ? 200 : 503).send({
        ok,
        revision,
        publishing: problem ?? "ok",
        fetching: fetching.isFailing ? "failing" : "ok",
      });
    },
  });

  app.get("/openapi.json", {
    schema: { hide: true },
    handler: async () => openApiOf(app, master.config().url),
  });
}
