import formBody from "@fastify/formbody";
import { z } from "zod";
import { isEmail } from "../../accounts/email.ts";
import { isIp, networkOf } from "../../accounts/ip.ts";
import { pageKey } from "../../bundle/page-key.ts";
import type { Caller } from "../../core/context.ts";
import { isIpBlocked } from "../../groups/blocked.ts";
import { LIMITS } from "../../limits.ts";
import { requireVisibleNote } from "../../notes/note.ts";
import { keysShowing } from "../../notes/places.ts";
import { type Draft, postNote } from "../../notes/post.ts";
import { castVote } from "../../notes/votes.ts";
import { Refusal, type RefusalCode } from "../../refusal.ts";
import { NO_SUBJECT, policiesMatching } from "../../spam/policies/matching.ts";
import { decodeUtf8OrLegacy } from "../../system/encoding.ts";
import type { App, Services } from "../app.ts";
import { isFrom } from "../caller.ts";
import { refusalFor, withStatus } from "../errors.ts";

const text = z.string().default("");

/** What php.net's mirrors expect in place of each refusal. They show any other body as an error. */
const ANSWERS: Partial<Record<RefusalCode, string>> = {
  note_refused: "[SPAM WORD]",
  rate_limited: "[TOO MANY NOTES]",
  forbidden: "[CLOSED]",
  sign_in_needed: "[CLOSED]",
  busy: "[CLOSED]",
};

/** A mirror passes on what a browser sent it, which need not be UTF-8. */
function parseForm(body: string): Record<string, string> {
  const decode = (part: string): string =>
    decodeUtf8OrLegacy(unescapeBuffer(part.replaceAll("+", " ")));
  return Object.fromEntries(body.split("&").map((pair) => pair.split(/=(.*)/s, 2).map(decode)));
}

function unescapeBuffer(text: string): Buffer {
  const bytes = Buffer.from(text).toString("latin1");
  return Buffer.from(
    bytes.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    ),
    "latin1",
  );
}

/** The two forms that php.net's mirrors send to their master. */
export async function phpNetRoutes(app: App, { master }: Services): Promise<void> {
  await app.register(formBody, { parser: parseForm });

  app.addHook("onRequest", async (request) => {
    const { phpnet, phpnet_mirrors } = master.config();
    if (!phpnet)
      throw new Refusal(
        "not_found",
        "This master does not stand in for php.net's. Its admin can set phpnet = true.",
      );
    if (!isFrom(request, phpnet_mirrors)) {
      throw new Refusal(
        "forbidden",
        `${request.ip} is not a listed mirror. The master's admin can add it to phpnet_mirrors.`,
      );
    }
  });

  function readerAt(ip: string): Caller {
    if (!isIp(ip)) throw new Refusal("invalid_request", "ip must be the reader's address.");
    return { account: null, ip, isVouchedFor: true };
  }

  function isSpammer(ip: string): boolean {
    const { db } = master.ledger;
    const policies = policiesMatching(
      master.spamChecks.policies.asSeenBy(db),
      { ...NO_SUBJECT, ip: networkOf(ip) },
      master.clock(),
    );
    return isIpBlocked(db, ip) || policies.some((policy) => policy.do === "reject");
  }

  app.post("/entry/user-note.php", {
    schema: { hide: true, body: z.object({ user: text, note: text, sect: text, ip: text }) },
    handler: async ({ body: { user, note, sect, ip } }, reply) => {
      const draft: Draft = {
        page: sect,
        text: note,
        name: [...user].slice(0, LIMITS.nameLength).join(""),
        email: isEmail(user.trim()) ? user : null,
        markup: "plain",
      };
      try {
        await master.run(readerAt(ip), (context) => postNote(context, draft));
        return reply.type("text/plain").send("");
      } catch (error) {
        const refusal = refusalFor(error, master.warn);
        const answer = ANSWERS[refusal.code];
        if (!answer) return withStatus(reply, refusal).type("text/plain").send(refusal.message);
        return reply.type("text/plain").send(isSpammer(ip) ? `[SPAMMER] ${networkOf(ip)}` : answer);
      }
    },
  });

  app.post("/entry/user-notes-vote.php", {
    schema: {
      hide: true,
      body: z.object({ noteid: text, sect: text, vote: text, ip: text }).nullish(),
    },
    handler: async ({ body }) => {
      const { noteid = "", sect = "", vote = "", ip = "" } = body ?? {};
      try {
        if (vote !== "up" && vote !== "down")
          throw new Refusal("invalid_request", "vote must be up or down.");
        const { up, down } = await master.run(readerAt(ip), (context) => {
          const { id, page } = requireVisibleNote(context, Number(noteid) || 0);
          if (!keysShowing(context.db, page).includes(pageKey(sect)))
            throw new Refusal("note_not_found", `Note ${id} is not on ${sect}.`);
          return castVote(context, id, vote);
        });
        return { status: true, votes: up - down };
      } catch (error) {
        return { status: false, message: refusalFor(error, master.warn).message };
      }
    },
  });
}
