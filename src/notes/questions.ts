import { z } from "zod";
import type { Context, NoteSource } from "../core/context.ts";
import { defineEvent } from "../core/events.ts";
import { isOvertaken } from "../core/undone.ts";
import { requireRole } from "../groups/permissions.ts";
import { draftUrl } from "../instance/draft-url.ts";
import type { Database } from "../ledger/database.ts";
import { Refusal } from "../refusal.ts";
import { isOwner, noteOfSecret } from "./authorship.ts";
import {
  findNote,
  type Note,
  requireNote,
  requireVisibleNote,
  rootOf,
  updateNote,
} from "./note.ts";
import { pageOnSite } from "./page-links.ts";

export const questionAnswered = defineEvent({
  name: "note.answered",
  schema: z.object({ id: z.int(), answer: z.int().nullable(), previous: z.int().nullable() }),
  derive: (db, { id, answer }, header) =>
    updateNote(db, id, header, "answer = :answer", { answer }),
  sentence: ({ id, answer }) =>
    `marked note ${id} as ${answer === null ? "unanswered" : `answered by note ${answer}`}`,
  byReaders: true,
  isForWriters: () => true,
  undo(context, { id, previous }, event): boolean {
    if (isOvertaken(context.db, event, questionAnswered)) return false;
    setAnswer(context, requireNote(context.db, id), previous);
    return true;
  },
});

export function setAnswer(context: Context, question: Note, answer: number | null): void {
  if (question.answer !== answer)
    context.append(questionAnswered, { id: question.id, answer, previous: question.answer });
}

/** An answer counts while those who read the question can read it too. */
export function answerOf(db: Database, { answer, page }: Note): number | null {
  const reply = answer === null ? undefined : findNote(db, answer);
  return reply?.status === "visible" && reply.page === page ? reply.id : null;
}

/** For whoever asked, and for the page's writers. */
export function markAnswer(context: Context, id: number): { id: number; question: number } {
  const reply = requireVisibleNote(context, id);
  const question = requireVisibleNote(context, rootOf(context.db, reply).id);
  const isAsker = isOwner(context, question) || noteOfSecret(context) === question.id;
  requireRole(context, isAsker ? "reader" : "writer", "say what answers this question", question);
  if (question.kind !== "question" || reply.id === question.id || reply.page !== question.page) {
    throw new Refusal("conflict", `Note ${id} is no reply to a question on its own page.`);
  }
  setAnswer(context, question, id);
  return { id, question: question.id };
}

/** The refusal's `url` opens the site's support channel with the question filled in. */
export function refuseForSupport(
  { db, config }: Context,
  page: string,
  text: string,
  { quote }: NoteSource,
): never {
  const { url: pageUrl } = pageOnSite({ db, config }, page);
  const url = draftUrl(config.support_url, {
    title: text.trim().replace(/\n.*/s, ""),
    text,
    quote: quote?.exact,
    page,
    url: pageUrl,
  });
  throw new Refusal("ask_elsewhere", `This site takes questions elsewhere. Ask at ${url}`, { url });
}
