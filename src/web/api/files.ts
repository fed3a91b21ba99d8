import type { FastifyRequest } from "fastify";
import { z } from "zod";
import type { Run } from "../../core/context.ts";
import { changeAttachments } from "../../notes/attachments/attach.ts";
import { attachingSchema } from "../../notes/attachments/attachment-list.ts";
import { checkedFile, storeFile } from "../../notes/attachments/files.ts";
import { Refusal } from "../../refusal.ts";
import type { App, Services } from "../app.ts";
import { callerOf } from "../caller.ts";
import { bodyLimit } from "../pages/files.ts";
import { noteParams } from "./notes.ts";

export function fileApiRoutes(app: App, { master }: Services): void {
  app.addContentTypeParser(
    /^(application\/octet-stream|image\/)/,
    { parseAs: "buffer" },
    async (_request: FastifyRequest, body: Buffer) => body,
  );

  app.post("/api/v1/files", {
    bodyLimit,
    schema: {
      summary: "Upload a file, as the request's body, to attach it to notes",
      consumes: ["application/octet-stream"],
      querystring: z.object({ name: z.string().default("") }),
    },
    handler: async (request, reply) => {
      const { body, query } = request;
      const caller = callerOf(master, request);
      if (!Buffer.isBuffer(body))
        throw new Refusal(
          "unsupported_type",
          "Send the file as the body, with Content-Type: application/octet-stream.",
        );
      const run: Run = (command) => master.run(caller, command);
      const prepared = await checkedFile(run, body);
      return reply.code(201).send(await run((context) => storeFile(context, prepared, query.name)));
    },
  });

  app.put("/api/v1/notes/:id/attachments", {
    schema: {
      summary: "Set a note's attachments, in order",
      params: noteParams,
      body: z.object({ attachments: z.array(attachingSchema) }),
    },
    handler: (request) =>
      master.run(callerOf(master, request), (context) =>
        changeAttachments(context, request.params.id, () => request.body.attachments),
      ),
  });
}
