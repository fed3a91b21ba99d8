import { z } from "zod";
import { networkOf } from "../access/address.ts";
import type { Context, Offer } from "../access/context.ts";
import { checkEmail } from "../access/email.ts";
import { requireHuman } from "../access/human-check.ts";
import { requireRole } from "../access/permissions.ts";
import { pageKey } from "../bundle/page-key.ts";
import { readContent } from "../ledger/chain.ts";
import type { Database } from "../ledger/database.ts";
import { defineEvent } from "../ledger/feature.ts";
import { LIMITS } from "../limits.ts";
import { Refusal } from "../refusal.ts";
import { type Attaching, recordAttachments } from "./attachments.ts";
import { keepSecret, needsReview, noteOfSecret } from "./authorship.ts";
import {
  insertNote,
  type Markup,
  markupSchema,
  type Note,
  nextNoteId,
  requireNote,
  requireVisibleNote,
  type Status,
  statusSchema,
} from "./note.ts";
import { currentKey, keysShowing } from "./places.ts";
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
    /** Whether its author asked to hear of replies and of its removal. */
    notify: z.boolean(),
    /** Whether its author was in good standing as they wrote it. */
    trusted: z.boolean(),
  }),
  (db, data, header) => {
    insertNote(db, { account: header.actor, postedAt: header.at, up: 0, down: 0, ...data }, header);
    if (data.trusted) db.run("UPDATE notes SET trusted = 1 WHERE id = ?", data.id);
  },
);

export interface Draft extends Offer {
  attachments?: Attaching[] | null;
  page: string;
  text: string;
  name?: string | null;
  email?: string | null;
  replyTo?: number | null;
  markup?: Markup;
  notify?: boolean | null;
}

export interface Posted {
  id: number;
  status: Status;
}

export function postNote(context: Context, draft: Draft): Posted {
  const { db, caller, config, treasury } = context;
  const replyTo = draft.replyTo ?? null;
  const parent = replyTo === null ? undefined : requireVisibleNote(context, replyTo);
  const shownOn = currentKey(db, pageKey(draft.page, config.rewrites));
  // A reply stays with its thread, also where that is only a guest.
  const page = parent?.page ?? shownOn;
  requireRole(context, "reader", "post a note", { page });
  const text = checkText(draft.text);
  const earlier = earlierSubmission(context, page, text);
  if (earlier) return earlier;

  const author = { name: checkName(draft.name), email: checkEmail(draft.email) };
  if (parent) checkParent(db, parent, shownOn);
  requireHuman(context);
  context.guard.limit(context, "notes", page);
  const screening = context.guard.screen(context, {
    page,
    text: [text, ...(draft.attachments ?? []).map(({ alt }) => alt)].join("\n"),
    ...author,
  });

  const id = nextNoteId(db);
  const points = treasury.stakeFor(context, page, draft);
  const isForReview = needsReview(context, page, points);
  const status = isForReview || screening.holds ? "pending" : "visible";
  context.append(
    notePosted,
    {
      id,
      page,
      replyTo,
      markup: draft.markup ?? "markdown",
      status,
      notify: draft.notify ?? false,
      trusted: treasury.isTrusted(context),
    },
    { text, ...author, address: caller.address && networkOf(caller.address) },
  );
  screening.record(id, isForReview);
  treasury.stakeOnNote(context, id, { points, opinion: draft.opinion });
  if (draft.attachments?.length) recordAttachments(context, id, draft.attachments);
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

function checkParent(db: Database, parent: Note, page: string): void {
  if (!keysShowing(db, parent.page).includes(page)) {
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
