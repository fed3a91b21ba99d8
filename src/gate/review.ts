import type { Context } from "../core/context.ts";
import type { Group } from "../groups/group.ts";
import { groupsGoverning } from "../groups/group.ts";
import { moderatesPage } from "../groups/permissions.ts";

import { hasSameContent, NOW } from "../notes/content.ts";
import type { HoldReason } from "../notes/holds.ts";
import { hold, holdsOf, isUnread, UNREAD } from "../notes/holds.ts";
import type { Note } from "../notes/note.ts";
import { requireNote } from "../notes/note.ts";
import { writersReviewedIn } from "../notes/review.ts";
import type { ContentChange } from "./content-changes.ts";
import { addsContent } from "./content-changes.ts";
import type { Intent } from "./intent.ts";
import type { Placement } from "./placement.ts";
import { groupsGained, hasMoveTo, placeFinder } from "./placement.ts";

// What a command writes is judged as it is screened. This is about the other ways in which content
// comes before a page's readers: a move takes it there, its page stops being private, or an undo brings it back.

/** Gives the notes that it has sent to the queue. */
export function holdUnread(
  context: Context,
  changes: ContentChange[],
  before: Placement,
  intent: Intent,
): number[] {
  const { db } = context;
  const { takenBack } = intent;
  const held: number[] = [];
  const holdFor = (note: Note, reasons: HoldReason[]): void => {
    for (const reason of reasons) hold(context, note.id, reason);
    if (reasons.length > 0 && note.status === "visible") held.push(note.id);
  };

  if (takenBack !== undefined) {
    for (const { id } of changes.filter(addsContent)) {
      const note = requireNote(db, id);
      holdFor(note, reasonsBroughtBack(context, note, takenBack));
    }
  }

  const placeOf = placeFinder(db);
  for (const [id, was] of before.notes) {
    const note = requireNote(db, id);
    const place = placeOf(note.page);
    // The notes that show already stay when a group starts to review. A private one did not show.
    const isNewToReaders = note.page !== was.page || (was.isPrivate && !place.isPrivate);
    if (!isNewToReaders || note.erased || intent.placedNotes.has(id)) continue;
    const isBackAsItWas =
      takenBack !== undefined &&
      hasSameContent(db, id, takenBack) &&
      !isUnread(db, note, takenBack);
    const reviewers = groupsGained(place.groups, was.groups);
    if (!isBackAsItWas && !isUnread(db, note) && needsReading(context, note, reviewers))
      holdFor(note, ["review"]);
  }
  return held;
}

/** Content that an undo brings back is held for what it was held for, and for where it is now. */
function reasonsBroughtBack(context: Context, note: Note, action: number): HoldReason[] {
  const { db } = context;
  const reasons = holdsOf(db, note, action).filter((reason) =>
    [...UNREAD, "policy"].includes(reason),
  );
  const isNewHere =
    hasMoveTo(db, note.page, action) &&
    needsReading(context, note, groupsGoverning(db, note.page), action);
  return isNewHere ? [...reasons, "review"] : reasons;
}

/** Whether these groups of its page would have had one of its writers reviewed. */
function needsReading(context: Context, note: Note, groups: Group[], before = NOW): boolean {
  const writers = writersReviewedIn(context, note, groups, before);
  return writers.some((writer) => !moderatesPage(writer, note.page));
}
