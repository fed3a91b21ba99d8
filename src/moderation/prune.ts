import type { Context } from "../access/context.ts";
import { requireRemit } from "../access/remit.ts";
import { notesWhere } from "../notes/note.ts";
import { DAY } from "../system/time.ts";
import { removeNote } from "./decisions.ts";
import { type Glimpse, glimpseOf } from "./glimpse.ts";

/** Removes the old notes that readers have voted down, the worst first. A pinned one stays. */
export function prune(
  context: Context,
  { except = [] }: { except?: number[] },
): { notes: Glimpse[] } {
  const { db, config, now } = context;
  const { where, values } = requireRemit(context, "prune notes");
  const notes = [
    ...notesWhere(
      db,
      `up - down < :below AND posted_at < :before AND status = 'visible' AND NOT pinned AND ${where}
       ORDER BY up - down, id`,
      { ...values, below: config.prune_below, before: now - config.prune_after_days * DAY },
    ),
  ].filter(({ id }) => !except.includes(id));
  for (const note of notes) removeNote(context, note, "pruned");
  return { notes: notes.map((note) => glimpseOf(db, note)) };
}
