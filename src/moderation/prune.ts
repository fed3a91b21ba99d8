import type { Context } from "../core/context.ts";
import { requireModeratedPages } from "../groups/moderated-pages.ts";
import { unindexed } from "../ledger/sql.ts";
import { notesWhere } from "../notes/note.ts";
import { DAY } from "../system/time.ts";
import { removeNote } from "./decisions.ts";
import { excerptOf, type NoteExcerpt } from "./excerpt.ts";

const IS_DISLIKED = "up - down < :below AND posted_at < :before";
const IS_FORGOTTEN = `id IN (SELECT value FROM json_each(:faded)) AND up + down = 0
  AND NOT EXISTS (SELECT 1 FROM notes AS replies WHERE replies.reply_to = notes.id AND NOT replies.removed)`;

/**
 * Removes the old notes that readers have voted down, the worst first. Given the notes whose points
 * have `faded`, it removes those of them that nobody has voted on or answered. A pinned or resolved note stays.
 */
export function prune(
  context: Context,
  { except = [], faded, limit = -1 }: { except?: number[]; faded?: number[]; limit?: number },
): { notes: NoteExcerpt[] } {
  const { db, config, now } = context;
  const { where, values } = requireModeratedPages(context, "prune notes");
  const candidates = notesWhere(
    db,
    `${faded ? IS_FORGOTTEN : IS_DISLIKED} AND ${unindexed("status")} = 'visible' AND NOT pinned
       AND resolved_at IS NULL AND ${where}
     ORDER BY up - down, id LIMIT :limit`,
    {
      ...values,
      limit,
      below: config.prune_below,
      before: now - config.prune_after_days * DAY,
      faded: JSON.stringify(faded),
    },
  );
  const notes = [...candidates].filter(({ id }) => !except.includes(id));
  for (const note of notes) removeNote(context, note, "pruned");
  return { notes: notes.map((note) => excerptOf(db, note)) };
}
