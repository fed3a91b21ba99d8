import { all, focusOn, one, say } from "./dom.ts";
import { callMaster, proofOfWork } from "./master.ts";
import { type Action, fieldsOf } from "./view.ts";

/** The yes or no counts at once. Then a form asks for more, which the reader may pass over. */
export const rate: Action = async ({ site, url, root }, form, answer) => {
  await callMaster(site, "feedback", { body: { page: url, helpful: answer === "yes" } });
  for (const button of all<HTMLButtonElement>(form, "button"))
    button.ariaPressed = String(button.value === answer);
  const typed = one<HTMLTextAreaElement>(root, ".mn-why textarea")?.value ?? "";
  one(root, ".mn-why")?.remove();

  const more = site.part("feedback");
  more.dataset.answer = answer;
  if (answer === "yes") one(more, ".mn-choices")?.remove();
  one(more, "textarea")?.append(typed);
  form.after(more);
  say(form, site.t("feedback.thanks"));
};

export const sendFeedback: Action = async ({ site, url, root }, form) => {
  const { why: reason, details: text = "" } = fieldsOf(form);
  const proof = text.trim() ? await proofOfWork(site) : undefined;
  const helpful = form.dataset.answer === "yes";
  await callMaster(site, "feedback", { body: { page: url, helpful, reason, text, proof } });
  form.remove();
  const question = one(root, ".mn-helpful");
  if (question) say(question, site.t("feedback.sent"));
  focusOn(question, { preventScroll: true });
};
