import type { FastifyRequest } from "fastify";
import { z } from "zod";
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

function accountOf({ ledger }: Master, authorization: string | undefined): number | null {
  // Basic credentials are meant for a proxy in front of us.
  if (authorization === undefined || /^basic /i.test(authorization)) return null;
  const token = authorization.match(/^bearer +(\S+)$/i)?.[1];
  if (!token) throw new Refusal("invalid_token", "Send a token as: Authorization: Bearer TOKEN");
  return accountOfToken(ledger.db, token);
}
