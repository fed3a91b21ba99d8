import type { FastifyReply } from "fastify";
import { flagOperation, voteOperation } from "../../operations/writing.ts";
import { Refusal } from "../../refusal.ts";
import {
  attempt,
  formView,
  isFromOlderProgram,
  returnTo,
  type Submission,
  urlBack,
} from "./submission.ts";

export async function confirmVote(
  submission: Submission,
  refusal?: Refusal,
): Promise<FastifyReply> {
  const title = submission.visit.renderer.theme.t(`note.${submission.fields.do}`);
  return submission.visit.show("vote", { ...(await formView(submission, refusal)), title });
}

export async function submitVote(submission: Submission, id: number): Promise<FastifyReply> {
  const direction = submission.fields.do === "up" ? "up" : "down";
  const outcome = await attempt(submission, voteOperation, { id, direction });
  return outcome instanceof Refusal ? confirmVote(submission, outcome) : returnTo(submission, id);
}

export async function showFlagForm(
  submission: Submission,
  refusal?: Refusal,
): Promise<FastifyReply> {
  const { fields, visit } = submission;
  return visit.show("flag", {
    ...(await formView(submission, refusal)),
    title: visit.renderer.theme.t("flag.title"),
    choices: visit.renderer.flagChoices(fields.reason),
  });
}

export async function submitFlag(submission: Submission, id: number): Promise<FastifyReply> {
  const { fields, visit } = submission;
  const draft = { ...fields, reason: fields.reason || null };
  const outcome = await attempt(submission, flagOperation, { ...draft, id });
  // A form that is sent twice has done its work the first time.
  if (outcome instanceof Refusal && outcome.code !== "already_flagged") {
    return showFlagForm(submission, outcome);
  }
  const { theme } = visit.renderer;
  const back = urlBack(submission, id);
  if (isFromOlderProgram(submission)) return visit.reply.redirect(back, 303);
  return visit.show("message", { title: visit.t("thanks"), message: theme.t("flag.thanks"), back });
}
