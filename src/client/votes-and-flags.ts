import { tally } from "../bundle/tally.ts";
import { all, one, say } from "./dom.ts";
import { closeForm, openForm } from "./inline-forms.ts";
import { callMaster, proofOfWork } from "./master.ts";
import { ACTIONS_FORM, type Action, fieldsOf, findArticle, noteOf, type View } from "./view.ts";

function markVote(view: View, id: number | string): void {
  const article = findArticle(view, id);
  if (!article) return;
  const direction = view.memory.get("vote", id);
  for (const button of all<HTMLButtonElement>(article, "[value=up], [value=down]"))
    button.ariaPressed = String(button.value === direction);
}

export function showOwnVotes(view: View): void {
  for (const id of view.memory.ids("vote")) markVote(view, id);
}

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
  markVote(view, id);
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
  const actions = findArticle(view, id)?.querySelector(ACTIONS_FORM);
  if (actions) say(actions, site.t("flag.thanks"));
};
