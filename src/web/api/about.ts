import { z } from "zod";
import { latestRevision } from "../../ledger/chain.ts";
import type { App, Services } from "../app.ts";
import { errorSchema } from "../errors.ts";
import { openApiOf } from "./openapi.ts";

const health = z.object({
  ok: z.boolean(),
  revision: z.int(),
  publishing: z.enum(["ok", "failing", "stuck"]),
});

/** What the master says of itself. */
export function aboutRoutes(app: App, { master, publishing }: Services): void {
  app.get("/healthz", {
    schema: {
      summary: "Whether the master can read its ledger and publish",
      response: { 200: health, 503: health, default: errorSchema },
    },
    handler: async (_request, reply) => {
      const { problem } = publishing;
      const revision = latestRevision(master.ledger.db).number;
      return reply
        .code(problem ? 503 : 200)
        .send({ ok: !problem, revision, publishing: problem ?? "ok" });
    },
  });

  app.get("/openapi.json", {
    schema: { hide: true },
    handler: async () => openApiOf(app, master.config().url),
  });
}
