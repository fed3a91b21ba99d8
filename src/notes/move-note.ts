import { z } from "zod";
import { pageKey } from "../bundle/page-key.ts";
import type { Context } from "../core/context.ts";
import { isPrivatePage } from "../groups/group.ts";
import { requireRole } from "../groups/permissions.ts";
import { defineEvent } from "../ledger/events.ts";
import { markHistorySpoilt } from "../ledger/page-changes.ts";
import { type Note, threadOf } from "./note.ts";
import { currentKey, markNotesChanged, markPinsChanged } from "./places.ts";

/** The note takes its replies along. */
export const noteMoved = defineEvent(
  "note.moved",
  z.object({ id: z.int(), from: z.string(), to: z.string() }),
  (db, { id, from, to }, { seq }) => {
    markNotesChanged(db, from, seq);
    for (const note of threadOf(db, id)) {
      db.run("UPDATE notes SET page = ? WHERE id = ?", to, note.id);
      markPinsChanged(db, note.id, seq);
    }
    markNotesChanged(db, to, seq);
    if (isPrivatePage(db, to) && !isPrivatePage(db, from)) markHistorySpoilt(db, seq);
  },
);

export function moveNote(context: Context, note: Note, page: string): void {
  const to = currentKey(context.db, pageKey(page, context.config.rewrites));
  for (const each of [note.page, to])
    requireRole(context, "moderator", "move this note there", { page: each });
  if (to !== note.page) context.append(noteMoved, { id: note.id, from: note.page, to });
}
