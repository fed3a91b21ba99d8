import { z } from "zod";
import { publicPage } from "../../bundle/page.ts";
import { pageKey } from "../../bundle/page-key.ts";
import { sentimentSchema } from "../../core/context.ts";
import { decide } from "../../moderation/decisions.ts";
import { attachingSchema } from "../../notes/attachments/attachment-list.ts";
import { editableUntil } from "../../notes/authorship.ts";
import { requireNote, statusSchema } from "../../notes/note.ts";
import { publicNote, readPage } from "../../notes/page.ts";
import { postNote } from "../../notes/post.ts";
import { noteStatus } from "../../notes/status.ts";
import { checkText } from "../../notes/text.ts";
import { editNote } from "../../notes/versions.ts";
import { renderNote } from "../../render/note.ts";
import { isoTime } from "../../system/time.ts";
import type { App, Services } from "../app.ts";
import { callerOf, noteSecretHeader, proofFields, withProof } from "../caller.ts";
import { errorSchema } from "../errors.ts";

export const noteParams = z.object({ id: z.coerce.number("a note's id is a number").int() });
const page = z.string().describe("A page's key, or its address.");
const outcome = z.object({ id: z.int(), status: statusSchema });

const include = z.object({
  include: z.literal("article").optional().describe("Adds the note as it will stand on its page."),
});
const written = outcome.extend({
  article: z.string().optional(),
  editableUntil: z.iso.datetime().nullish(),
});

export function noteRoutes(app: App, { master, publisher }: Services): void {
  function included(id: number, query: z.infer<typeof include>): object {
    if (!query.include) return {};
    const note = requireNote(master.ledger.db, id);
    const until = editableUntil(note);
    return {
      article: publisher.renderer().article(publicNote(publisher.pageSource(), note), note.depth),
      editableUntil: until === null ? null : isoTime(until),
    };
  }

  app.get("/api/v1/notes", {
    schema: {
      summary: "Read a page's notes as they are now",
      querystring: z.object({ page }),
      response: { 200: publicPage, default: errorSchema },
    },
    handler: async (request, reply) => {
      const source = { ...publisher.pageSource(), caller: callerOf(master, request) };
      reply.header("cache-control", "no-store");
      return readPage(source, pageKey(request.query.page, master.config().rewrites));
    },
  });

  app.post("/api/v1/notes", {
    schema: {
      summary: "Post a note, in Markdown",
      headers: noteSecretHeader,
      querystring: include,
      body: z.object({
        page,
        text: z.string(),
        name: z.string().nullish(),
        email: z.string().nullish(),
        replyTo: z.int().nullish(),
        attachments: z.array(attachingSchema).nullish(),
        points: z
          .number()
          .nullish()
          .describe("Points for it to carry, split with its parent or its group."),
        opinion: sentimentSchema.nullish().describe("The kind of points that the other end gets."),
        notify: z
          .boolean()
          .nullish()
          .describe("Whether to mail its author of replies and of its removal."),
        ...proofFields,
      }),
      response: { 201: written, default: errorSchema },
    },
    handler: async (request, reply) => {
      const caller = await withProof(master, callerOf(master, request), request.body);
      const posted = await master.run(caller, (context) => postNote(context, request.body));
      return reply.code(201).send({ ...posted, ...included(posted.id, request.query) });
    },
  });

  app.get("/api/v1/notes/:id", {
    schema: {
      summary: "Ask what became of one's own note",
      headers: noteSecretHeader,
      params: noteParams,
      response: { 200: outcome, default: errorSchema },
    },
    handler: async (request, reply) => {
      reply.header("cache-control", "no-store");
      return noteStatus(master.reading(callerOf(master, request)), request.params.id);
    },
  });

  app.patch("/api/v1/notes/:id", {
    schema: {
      summary: "Edit a note",
      headers: noteSecretHeader,
      params: noteParams,
      querystring: include,
      body: z.object({ text: z.string(), baseVersion: z.int() }),
      response: { 200: written.extend({ version: z.int() }), default: errorSchema },
    },
    handler: async (request) => {
      const edited = await master.run(callerOf(master, request), (context) =>
        editNote(context, { ...request.body, ...request.params }),
      );
      return { ...edited, ...included(edited.id, request.query) };
    },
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
        decide(context, "delete", request.params.id),
      ),
  });

  app.post("/api/v1/preview", {
    schema: {
      summary: "Render a note's Markdown",
      body: z.object({ text: z.string() }),
      response: { 200: z.object({ html: z.string() }), default: errorSchema },
    },
    handler: async ({ body }) => ({ html: renderNote(checkText(body.text), "markdown") }),
  });
}
