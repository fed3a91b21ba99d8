import type { FastifyReply } from "fastify";
import { flagOperation, voteOperation } from "../../operations/writing.ts";
import { Refusal } from "../../refusal.ts";
import { attempt, returnTo, type Submission, showForm, urlBack } from "./submission.ts";

export function confirmVote(submission: Submission, refusal?: Refusal): Promise<FastifyReply> {
  const title = submission.visit.renderer.theme.t(`note.${submission.fields.do}`);
  return showForm(submission, "vote", { title }, refusal);
}

export async function submitVote(submission: Submission, id: number): Promise<FastifyReply> {
  const direction = submission.fields.do === "up" ? "up" : "down";
  const outcome = await attempt(submission, voteOperation, { id, direction });
  return outcome instanceof Refusal ? confirmVote(submission, outcome) : returnTo(submission, id);
}

export function showFlagForm(submission: Submission, refusal?: Refusal): Promise<FastifyReply> {
  const { fields } = submission;
  const { renderer } = submission.visit;
  const view = {
    title: renderer.theme.t("flag.title"),
    choices: renderer.flagChoices(fields.reason),
  };
  return showForm(submission, "flag", view, refusal);
}

export async function submitFlag(submission: Submission, id: number): Promise<FastifyReply> {
  const { fields, visit } = submission;
  const draft = { ...fields, reason: fields.reason || null };
  const outcome = await attempt(submission, flagOperation, { ...draft, id });
  // A form that is sent twice has done its work the first time.
  if (outcome instanceof Refusal && outcome.code !== "already_flagged") {
    return showFlagForm(submission, outcome);
  }
  return visit.reply.redirect(urlBack(submission, id), 303);
}
