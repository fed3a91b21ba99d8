import { tally } from "../bundle/tally.ts";
import { one, say } from "./dom.ts";
import { closeForm, openForm } from "./inline-forms.ts";
import { callMaster, proofOfWork } from "./master.ts";
import { markVote } from "./reading.ts";
import { type Action, fieldsOf, findArticle, noteOf } from "./view.ts";

/** Pressing the same button again withdraws the vote. */
export const vote: Action = async (view, actions, pressed) => {
  const { site, memory } = view;
  const id = noteOf(actions) ?? 0;
  const direction = memory.get("vote", id) === pressed ? undefined : pressed;
  const { up, down } = await callMaster<{ up: number; down: number }>(site, `notes/${id}/votes`, {
    body: { direction: direction ?? "none" },
  });
  memory.set("vote", id, direction);
  const article = findArticle(view, id);
  if (!article) return;
  markVote(article, direction);
  Object.assign(article.dataset, { up, down });
  const { score, votes: count, percent } = tally(up, down);
  one(article, ".mn-tally b")?.replaceChildren(count ? score : "");
  const words = site.t(count ? "note.tally" : "note.noVotes", { count, percent });
  one(article, ".mn-tally span")?.replaceChildren(words);
};

export const flag: Action = (view, actions) => {
  openForm(view, actions, "flag");
};

export const sendFlag: Action = async (view, form) => {
  const { site } = view;
  const id = noteOf(form);
  const fields = fieldsOf(form);
  const body = { ...fields, reason: fields.reason || null, proof: await proofOfWork(site) };
  await callMaster(site, `notes/${id}/flags`, { body });
  closeForm(form);
  const actions = findArticle(view, id)?.querySelector(".mn-actions");
  if (actions) say(actions, site.t("flag.thanks"));
};
