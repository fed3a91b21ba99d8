import { z } from "zod";
import { publicPage } from "../../bundle/page.ts";
import { pageKey } from "../../bundle/page-key.ts";
import { statusSchema } from "../../notes/note.ts";
import { readPage } from "../../notes/page.ts";
import { postNote } from "../../notes/post.ts";
import { changeStatus } from "../../notes/status.ts";
import { editNote } from "../../notes/versions.ts";
import { castVote, directionSchema } from "../../notes/votes.ts";
import type { App, Services } from "../app.ts";
import { callerOf, noteSecretHeader } from "../caller.ts";
import { errorSchema } from "../errors.ts";

export const noteParams = z.object({ id: z.coerce.number().int() });
const page = z.string().describe("A page's key, or its address.");
const outcome = z.object({ id: z.int(), status: statusSchema });

export function noteRoutes(app: App, { master, publisher }: Services): void {
  app.get("/api/v1/notes", {
    schema: {
      summary: "Read a page's notes as they are now",
      querystring: z.object({ page }),
      response: { 200: publicPage, default: errorSchema },
    },
    handler: async ({ query }) =>
      readPage(publisher.pageSource(), pageKey(query.page, master.config().rewrites)),
  });

  app.post("/api/v1/notes", {
    schema: {
      summary: "Post a note, in Markdown",
      headers: noteSecretHeader,
      body: z.object({
        page,
        text: z.string(),
        name: z.string().nullish(),
        email: z.string().nullish(),
        replyTo: z.int().nullish(),
      }),
      response: { 201: outcome, default: errorSchema },
    },
    handler: async (request, reply) => {
      const posted = await master.run(callerOf(master, request), (context) =>
        postNote(context, request.body),
      );
      return reply.code(201).send(posted);
    },
  });

  app.patch("/api/v1/notes/:id", {
    schema: {
      summary: "Edit a note",
      headers: noteSecretHeader,
      params: noteParams,
      body: z.object({ text: z.string(), baseVersion: z.int() }),
      response: { 200: outcome.extend({ version: z.int() }), default: errorSchema },
    },
    handler: (request) =>
      master.run(callerOf(master, request), (context) =>
        editNote(context, { ...request.body, ...request.params }),
      ),
  });

  app.delete("/api/v1/notes/:id", {
    schema: {
      summary: "Remove a note",
      headers: noteSecretHeader,
      params: noteParams,
      response: { 200: outcome, default: errorSchema },
    },
    handler: (request) =>
      master.run(callerOf(master, request), (context) =>
        changeStatus(context, "delete", request.params.id),
      ),
  });

  app.post("/api/v1/notes/:id/votes", {
    schema: {
      summary: "Cast, change or withdraw a vote",
      params: noteParams,
      body: z.object({ direction: directionSchema }),
      response: { 200: z.object({ up: z.int(), down: z.int() }), default: errorSchema },
    },
    handler: (request) =>
      master.run(callerOf(master, request), (context) =>
        castVote(context, request.params.id, request.body.direction),
      ),
  });
}
