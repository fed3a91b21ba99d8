import { z } from "zod";
import { challengeSchema, newWork } from "../../human-check/challenges.ts";
import { reasonSchema } from "../../moderation/flag-events.ts";
import { flagNote } from "../../moderation/flags.ts";
import { castVote, directionSchema } from "../../notes/votes.ts";
import type { App, Services } from "../app.ts";
import { callerOf, proofFields, withProof } from "../caller.ts";
import { errorSchema } from "../errors.ts";
import { noteParams } from "./notes.ts";

/** Votes, flags, and the human check. */
export function voteAndFlagRoutes(app: App, { master }: Services): void {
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

  app.post("/api/v1/notes/:id/flags", {
    schema: {
      summary: "Flag a note for the moderators",
      params: noteParams,
      body: z.object({
        reason: reasonSchema.nullish(),
        details: z.string().nullish(),
        name: z.string().nullish(),
        email: z.string().nullish(),
        ...proofFields,
      }),
      response: { 201: z.object({ id: z.int() }), default: errorSchema },
    },
    handler: async (request, reply) => {
      const { body, params } = request;
      const caller = await withProof(master, callerOf(master, request), body);
      const flag = await master.run(caller, (context) => flagNote(context, params.id, body));
      return reply.code(201).send(flag);
    },
  });

  app.get("/api/v1/challenge", {
    schema: {
      summary: "Get a proof-of-work challenge, for one anonymous note or flag",
      response: { 200: challengeSchema, default: errorSchema },
    },
    handler: (_request, reply) => {
      reply.header("cache-control", "no-store");
      return newWork(master);
    },
  });
}
