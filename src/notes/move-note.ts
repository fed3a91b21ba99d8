import { z } from "zod";
import { pageKey } from "../bundle/page-key.ts";
import type { Context } from "../core/context.ts";
import { defineEvent } from "../core/events.ts";
import { isOvertaken } from "../core/undone.ts";
import { isPrivatePage } from "../groups/group.ts";
import { requireRole } from "../groups/permissions.ts";
import { markHistorySpoilt } from "../ledger/page-changes.ts";
import { type Note, requireNote, threadOf } from "./note.ts";
import { currentKey, markNotesChanged, markPinsChanged } from "./places.ts";

/** The note takes its replies along. */
export const noteMoved = defineEvent({
  name: "note.moved",
  schema: z.object({ id: z.int(), from: z.string(), to: z.string() }),
  derive(db, { id, from, to }, { seq }) {
    markNotesChanged(db, from, seq);
    for (const note of threadOf(db, id)) {
      db.run("UPDATE notes SET page = ? WHERE id = ?", to, note.id);
      markPinsChanged(db, note.id, seq);
    }
    markNotesChanged(db, to, seq);
    if (isPrivatePage(db, to) && !isPrivatePage(db, from)) markHistorySpoilt(db, seq);
  },
  sentence: ({ id, from, to }) => `moved note ${id} from ${from} to ${to}`,
  undo(context, { id, from }, event): boolean {
    if (isOvertaken(context.db, event, noteMoved)) return false;
    moveNote(context, requireNote(context.db, id), from);
    return true;
  },
});

export function moveNote(context: Context, note: Note, page: string): void {
  const to = currentKey(context.db, pageKey(page, context.config.rewrites));
  for (const each of [note.page, to])
    requireRole(context, "moderator", "move this note there", { page: each });
  if (to !== note.page) context.append(noteMoved, { id: note.id, from: note.page, to });
}
