import { z } from "zod";
import type { Reading, Viewer } from "../core/context.ts";
import { type ModeratedPages, requireModeratedPages } from "../groups/moderated-pages.ts";
import { REMOVAL_REASONS, verbSchema } from "./decisions.ts";
import { isHolding } from "./findings.ts";
import { FOR_MODERATORS } from "./flag-events.ts";
import { detailedNotes, type NoteDetails, noteDetailsSchema, PAGE_LENGTH } from "./note-details.ts";

export const suggestionSchema = z.object({
  reason: z.enum(REMOVAL_REASONS).optional(),
  verb: verbSchema,
});
export type Suggestion = z.infer<typeof suggestionSchema>;

export const queueSchema = z.object({
  total: z.int(),
  notes: z.array(noteDetailsSchema.extend({ suggestion: suggestionSchema })),
  next: z.int().nullable(),
});
export type Queue = z.infer<typeof queueSchema>;

// A flag for harm weighs most, and more while readers can still see the note. A note that waits
// weighs as much as two other flags. Among equals, the one that has waited longest comes first.
const WAITING = `
  SELECT id, 2 AS urgency, posted_at AS since FROM notes WHERE status = 'pending'
  UNION ALL
  SELECT note, weight * iif(reason IN ('spam', 'abusive', 'bad-code'), 3 + approved, 1), raised_at
  FROM flags CROSS JOIN notes ON notes.id = note 
  WHERE outcome IS NULL AND NOT removed AND ${FOR_MODERATORS}`;

const within = ({ where, isWhole }: ModeratedPages): string =>
  isWhole ? `(${WAITING})` : `(${WAITING}) JOIN notes USING (id) WHERE ${where}`;

export function countQueue({ db }: Viewer, moderated: ModeratedPages): number {
  return db.value(`SELECT count(DISTINCT id) FROM ${within(moderated)}`, moderated.values) ?? 0;
}

export function showQueue(reading: Reading, { skip = 0 }: { skip?: number }): Queue {
  const moderated = requireModeratedPages(reading, "see the queue");
  const ids = reading.db.column<number>(
    `SELECT id FROM ${within(moderated)}
     GROUP BY id ORDER BY sum(urgency) DESC, min(since), id LIMIT ${PAGE_LENGTH + 1} OFFSET :skip`,
    { ...moderated.values, skip },
  );
  const { notes, next } = detailedNotes(reading, moderated, ids, skip);
  return {
    total: countQueue(reading, moderated),
    notes: notes.map((note) => ({ ...note, suggestion: suggestionFor(note) })),
    next,
  };
}

/** What its commonest flag asks for. */
function suggestionFor({ flags, replyTo, reason: cause, findings }: NoteDetails): Suggestion {
  const [first] = flags.flatMap(({ reason }) => (reason === "outdated" ? [] : [reason ?? "other"]));
  const holding = findings.filter(isHolding);
  const isOnlyLost =
    holding.length > 0 && holding.every(({ protection }) => protection === "pages");
  if (!first && isOnlyLost) return { verb: replyTo === null ? "move" : "approve" };
  if (!first && cause === "protection") return { verb: "delete", reason: "spam" };
  if (!first) return { verb: "approve" };
  if (first !== "wrong-page")
    return { verb: first === "bug-report" ? "reject" : "delete", reason: first };
  return replyTo === null ? { verb: "move" } : { verb: "delete", reason: "other" };
}
