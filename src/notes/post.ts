import { z } from "zod";
import { type Context, requireRole } from "../access/context.ts";
import { checkEmail } from "../access/email.ts";
import { requireHuman } from "../access/human-check.ts";
import { pageKey } from "../bundle/page-key.ts";
import { readContent } from "../ledger/chain.ts";
import { defineEvent } from "../ledger/feature.ts";
import { LIMITS } from "../limits.ts";
import { Refusal } from "../refusal.ts";
import { currentKey } from "./aliases.ts";
import { keepSecret, needsReview, noteOfSecret } from "./authorship.ts";
import {
  insertNote,
  markupSchema,
  type Note,
  nextNoteId,
  requireNote,
  requireVisibleNote,
  type Status,
  statusSchema,
} from "./note.ts";
import { checkName, checkText } from "./text.ts";

/** Erasable: `text`, `name`, `email`, `address`. */
export const notePosted = defineEvent(
  "note.posted",
  z.object({
    id: z.int(),
    page: z.string(),
    replyTo: z.int().nullable(),
    markup: markupSchema,
    status: statusSchema,
  }),
  (db, data, header) => {
    insertNote(db, { ...data, account: header.actor, postedAt: header.at, up: 0, down: 0 }, header);
  },
);

export interface Draft {
  page: string;
  text: string;
  name?: string | null;
  email?: string | null;
  replyTo?: number | null;
}

export interface Posted {
  id: number;
  status: Status;
}

export function postNote(context: Context, draft: Draft): Posted {
  const { db, caller, config } = context;
  requireRole(context, "reader", "post a note");
  const replyTo = draft.replyTo ?? null;
  const parent = replyTo === null ? undefined : requireVisibleNote(db, replyTo);
  const page = currentKey(db, pageKey(draft.page, config.rewrites));
  const text = checkText(draft.text);
  const earlier = earlierSubmission(context, page, text);
  if (earlier) return earlier;

  const author = { name: checkName(draft.name), email: checkEmail(draft.email) };
  if (parent) checkParent(parent, page);
  requireHuman(context);

  const id = nextNoteId(db);
  const status = needsReview(context) ? "pending" : "visible";
  context.append(
    notePosted,
    { id, page, replyTo, markup: "markdown", status },
    { text, ...author, address: caller.address },
  );
  keepSecret(context, id);
  return { id, status };
}

/** A secret belongs to one note, so a form that is sent twice makes one note. */
function earlierSubmission(context: Context, page: string, text: string): Posted | undefined {
  const id = noteOfSecret(context);
  if (id === undefined) return undefined;
  const note = requireNote(context.db, id);
  if (note.page !== page || readContent(context.db, note.postedSeq, "text") !== text) {
    throw new Refusal(
      "secret_used",
      "That secret belongs to another note. Send a new one with each note.",
    );
  }
  return { id, status: note.status };
}

function checkParent(parent: Note, page: string): void {
  if (parent.page !== page) {
    throw new Refusal(
      "invalid_reply",
      `Note ${parent.id} is on the page ${parent.page}, so a reply to it belongs there too.`,
    );
  }
  if (parent.depth >= LIMITS.replyDepth) {
    throw new Refusal(
      "reply_too_deep",
      `Replies go at most ${LIMITS.replyDepth} deep. Reply to an earlier note of the thread.`,
      { limit: LIMITS.replyDepth },
    );
  }
}
