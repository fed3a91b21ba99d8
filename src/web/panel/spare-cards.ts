import { handleOf } from "../../accounts/account.ts";
import { authorOf } from "../../notes/authorship.ts";
import { requireNote } from "../../notes/note.ts";
import { bylineOf } from "../../publish/page-view.ts";
import type { PanelVisit } from "./panel.ts";
import type { SpareCards, SparedNote } from "./views/spam.ts";

const SHOWN_CARDS = 50;

/**
 * The notes of a preview that someone may want to keep: the best rated, and all that are left out
 * already, since a box that is not on the page would not be sent again.
 */
export function spareCards(visit: PanelVisit, notes: SparedNote[]): SpareCards {
  const { db } = visit.reading;
  const shown = notes
    .toSorted((a, b) => b.score - a.score)
    .filter(({ isSpared }, index) => index < SHOWN_CARDS || isSpared);
  const cards = visit.linked(shown).map((card) => {
    const note = requireNote(db, card.id);
    const handle = handleOf(db, note.account) ?? null;
    return { ...card, handle, ...bylineOf({ author: authorOf(db, note), handle }) };
  });
  return { notes, cards, unlisted: notes.length - cards.length };
}
