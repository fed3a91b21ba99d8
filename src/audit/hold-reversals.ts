import type { NotedEvent } from "../core/actions.ts";
import { OF_ACTION } from "../core/actions.ts";
import type { Context } from "../core/context.ts";
import type { Reversal } from "../core/reversal.ts";
import { reversal } from "../core/reversal.ts";
import { noteAttached } from "../notes/attachments/attachment-list.ts";
import { hasSameContent, noteEdited } from "../notes/content.ts";
import { hold, holdLifted, holdsOf, lift, UNREAD } from "../notes/holds.ts";
import { aliasSet, pageMoved } from "../notes/move-pages.ts";
import { requireNote } from "../notes/note.ts";
import { HELD } from "../notes/status.ts";
import { findShowingLink, moderatesLink, notesWithheld, setWithheld } from "../notes/withheld.ts";

/**
 * Gives a note back the reasons that an action ended, and lifts those that it added. Any other
 * reason stays, and so does one for being unread if the note no longer says what it said before.
 */
function restoreHolds(context: Context, { id }: { id: number }, { action }: NotedEvent): boolean {
  const { db } = context;
  const note = requireNote(db, id);
  const last = db.value<number>(
    "SELECT max(seq) FROM noted_events WHERE note = ? AND +action = ?",
    id,
    action,
  );
  const [before, after] = [holdsOf(db, note, action), holdsOf(db, note, (last ?? action) + 1)];
  const added = after.filter((reason) => !before.includes(reason));
  const ended = before.filter((reason) => !after.includes(reason));
  const toLift = hasSameContent(db, id, action)
    ? added
    : added.filter((reason) => !UNREAD.includes(reason));
  for (const reason of ended) hold(context, id, reason);
  for (const reason of toLift) lift(context, id, reason);
  return toLift.length === added.length;
}

function restoreWithheld(
  context: Context,
  { link: id, notes, withheld }: { link: number; notes: number[]; withheld: boolean },
  { action }: NotedEvent,
): boolean {
  const { db } = context;
  const link = findShowingLink(db, id);
  if (!link) return false;
  // Whoever may undo an edit or a move may undo what followed from it. An approval is the link's own.
  const hasCause = db.value(
    `SELECT 1 FROM events WHERE ${OF_ACTION} AND +type IN (SELECT value FROM json_each(:causes))`,
    {
      action,
      causes: JSON.stringify(
        [noteEdited, noteAttached, pageMoved, aliasSet].map(({ name }) => name),
      ),
    },
  );
  if (!hasCause && !moderatesLink(context, link)) return false;
  const unchanged = withheld ? notes.filter((note) => hasSameContent(db, note, action)) : notes;
  setWithheld(context, link, unchanged, !withheld);
  return unchanged.length === notes.length;
}

export const HOLD_REVERSALS: Reversal[] = [
  reversal(HELD.on, restoreHolds, [HELD.off]),
  reversal(HELD.off, restoreHolds, [HELD.on, HELD.off]),
  reversal(holdLifted, restoreHolds, [HELD.off]),
  reversal(notesWithheld, restoreWithheld),
].map((each) => ({ ...each, isConsequence: true }));
