import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { checkAnswer, checkWork } from "../access/challenges.ts";
import type { Caller } from "../access/context.ts";
import { accountOfToken } from "../access/tokens.ts";
import type { Master } from "../master.ts";
import { Refusal } from "../refusal.ts";

export const noteSecretSchema = z
  .string()
  .min(20)
  .max(200)
  .describe("A random text, new for each note. It lets an anonymous author edit that note.");

export const noteSecretHeader = z.looseObject({ "note-secret": noteSecretSchema.optional() });

export function callerOf(master: Master, request: FastifyRequest): Caller {
  return {
    account: accountOf(master, request.headers.authorization),
    address: request.ip,
    noteSecret: noteSecretSchema.safeParse(request.headers["note-secret"]).data,
  };
}

/** What an anonymous note or flag brings for the human check. */
export const proofFields = {
  proof: z.string().nullish().describe("A solved challenge, as ALTCHA encodes it."),
  website: z.string().nullish().describe("A honeypot. People leave it empty."),
};

interface Evidence {
  proof?: string | null;
  website?: string | null;
  /** A question that was asked, and its answer. */
  ticket?: string;
  answer?: string;
}

/** The caller, with what came of their human check. Whether they needed one is not decided here. */
export async function checkedCallerOf(
  master: Master,
  request: FastifyRequest,
  { proof, website, ticket, answer = "" }: Evidence,
): Promise<Caller> {
  const caller = callerOf(master, request);
  if (caller.account !== null) return caller;
  if (website) return { ...caller, proof: "wrong" };
  if (proof) return { ...caller, proof: await checkWork(master, proof) };
  return ticket ? { ...caller, proof: await checkAnswer(master, ticket, answer) } : caller;
}

function accountOf({ ledger }: Master, authorization: string | undefined): number | null {
  // Basic credentials are meant for a proxy in front of us.
  if (authorization === undefined || /^basic /i.test(authorization)) return null;
  const token = authorization.match(/^bearer +(\S+)$/i)?.[1];
  if (!token) throw new Refusal("invalid_token", "Send a token as: Authorization: Bearer TOKEN");
  return accountOfToken(ledger.db, token);
}
