import { extname } from "node:path";
import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { FILES_FOLDER, filePaths } from "../../bundle/paths.ts";
import { LIMITS } from "../../limits.ts";
import { attachFile } from "../../notes/attachments/attach.ts";
import { attachingSchema } from "../../notes/attachments/attachment-list.ts";
import { bytesOfFile, filesWhere, maySeeFile } from "../../notes/attachments/files.ts";
import { Refusal } from "../../refusal.ts";
import type { App, Services } from "../app.ts";
import { nextPath } from "../auth/sign-in.ts";
import { Visit } from "../visit.ts";

const TYPES = new Map([
  ["png", "image/png"],
  ["jpg", "image/jpeg"],
  ["gif", "image/gif"],
  ["webp", "image/webp"],
]);

/** A browser shows a picture, and saves anything else. */
export function attachmentHeaders(path: string): Record<string, string> {
  const type = TYPES.get(extname(path).slice(1));
  return {
    "content-type": type ?? "application/octet-stream",
    "content-disposition": type ? "inline" : "attachment",
    "content-security-policy": "sandbox; default-src 'none'",
  };
}

export function fileRoutes(app: App, services: Services): void {
  app.addContentTypeParser(
    "multipart/form-data",
    { parseAs: "buffer" },
    async ({ headers }: FastifyRequest, body: Buffer) => {
      const form = await new Response(new Uint8Array(body), {
        headers: { "content-type": headers["content-type"] ?? "" },
      })
        .formData()
        .catch(() => {
          throw new Refusal("invalid_request", "The form cannot be read.");
        });
      return Object.fromEntries(form);
    },
  );

  app.post("/attach", {
    bodyLimit: LIMITS.uploadRequestBytes,
    schema: {
      body: z.object({
        id: z.coerce.number().int(),
        file: z.file(),
        alt: attachingSchema.shape.alt,
        next: nextPath,
      }),
    },
    handler: async (request, reply) => {
      const visit = new Visit(services, request, reply);
      const { id, file: sent, alt, next } = request.body;
      visit.requireOwnForm();
      await attachFile((command) => visit.run(command), id, {
        bytes: Buffer.from(await sent.arrayBuffer()),
        name: sent.name,
        alt,
      });
      return visit.goTo(next);
    },
  });

  // The same paths as in the bundle, for the notes that are read on the master.
  app.get("/files/:folder/:name", {
    schema: { params: z.object({ folder: z.string(), name: z.string() }) },
    handler: (request, reply) => {
      const { reading } = new Visit(services, request, reply);
      const path = `${FILES_FOLDER}/${request.params.folder}/${request.params.name}`;
      const found = filesWhere(reading.db, "value = ?", request.params.name.slice(0, 64)).find(
        (each) => maySeeFile(reading, each),
      );
      const paths = found && filePaths(found.hash, found.extension);
      if (!found || (path !== paths?.file && path !== paths?.thumbnail))
        throw new Refusal("not_found", "There is no such file.");
      reply.headers({ ...attachmentHeaders(path), "cache-control": "private, no-cache" });
      return reply.send(
        bytesOfFile(reading.db, found.id, path === paths.file ? "file" : "thumbnail"),
      );
    },
  });
}
