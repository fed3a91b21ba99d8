import type { PublicNote } from "../../bundle/page.ts";
import type { Context } from "../../core/context.ts";
import { type Note, requireNote } from "../../notes/note.ts";
import { setAnswer } from "../../notes/questions.ts";
import { fixRelinked, noteResolved, unresolve } from "../../notes/resolution.ts";
import { LOCKED, PINNED, type Switch, turnOff, turnOn } from "../../notes/status.ts";
import { setOutdated } from "../../writers/outdated.ts";
import type { Job } from "./job.ts";
import { groupPinsOver } from "./links.ts";

/** What writers and moderators have put on a note. It comes once every note and link is there. */
export function rescueMarks(context: Context, id: number, shown: PublicNote, job: Job): void {
  const note = requireNote(context.db, id);
  const turn = (which: Switch, isOn: boolean): void =>
    (isOn ? turnOn : turnOff)(context, which, note);

  // On its own page, a note that a group has pinned looks as if it were pinned there.
  const isGroupPin =
    shown.pinned && groupPinsOver(context.db, note.page).some((pin) => pin.id === id);
  if (!isGroupPin) turn(PINNED, shown.pinned);
  turn(LOCKED, shown.locked);
  setOutdated(context, note, shown.outdated);
  rescueResolution(context, note, shown);

  // A question keeps an answer that is hidden, and does not show it.
  const isAnswerHidden = note.answer !== null && job.shown.pagesShowing(note.answer).length === 0;
  if (shown.answeredBy !== null || !isAnswerHidden) setAnswer(context, note, shown.answeredBy);
}

function rescueResolution(context: Context, note: Note, { resolved }: PublicNote): void {
  const { id, resolvedAt, resolvedUrl } = note;
  const at = resolved && Date.parse(resolved.at);
  const url = resolved?.url ?? null;
  if (at === resolvedAt) {
    if (url !== resolvedUrl) context.append(fixRelinked, { id, url, previous: resolvedUrl });
    return;
  }
  unresolve(context, note);
  if (at !== null) context.append(noteResolved, { id, at, url, reward: 0 });
}
