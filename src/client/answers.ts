import { all, focusOn, idOf, one, textElement } from "./dom.ts";
import { callMaster } from "./master.ts";
import { ACTIONS_FORM, type Action, findArticle, noteOf, type View } from "./view.ts";

const questionIn = (thread: Element | null): HTMLElement | null =>
  thread && one(thread, ".mn-note[data-kind=question]");

/** Lets whoever asked a question say which reply answers it. */
export function offerAnswers({ root, site, memory }: View): void {
  const handle = memory.get("account", 0)?.handle;
  for (const thread of all(root, ".mn-thread")) {
    const question = questionIn(thread);
    if (!question) continue;
    const isOwn =
      memory.get("note", idOf(question))?.secret || (handle && question.dataset.handle === handle);
    for (const reply of isOwn ? all(thread, ".mn-note").slice(1) : []) {
      one(reply, "[value=answer]")?.remove();
      if (!one(reply, ".mn-answer")) one(reply, ACTIONS_FORM)?.append(site.part("answer"));
    }
  }
}

export const markAnswer: Action = async (view, actions) => {
  const { site, memory } = view;
  const [id, thread] = [noteOf(actions), actions.closest(".mn-thread")];
  const question = questionIn(thread);
  if (!thread || !question) return;
  const secret = memory.get("note", idOf(question))?.secret;
  await callMaster(site, `notes/${id}/answer`, { body: {}, secret });
  one(thread, ".mn-answer")?.remove();
  const reply = findArticle(view, id);
  reply
    ?.querySelector(".mn-score")
    ?.before(textElement("span", "mn-badge mn-answer", site.t("note.answer")));
  focusOn(reply);
};
