import { z } from "zod";
import type { Context } from "../core/context.ts";
import { defineEvent } from "../core/events.ts";
import { requireRole } from "../groups/permissions.ts";
import type { Database } from "../ledger/database.ts";

/** As a `privateGroup`, for what was private to a group that this site lacks. Only owners see it. */
export const NO_GROUP = 0;

const placeSchema = z.object({ page: z.string(), privateGroup: z.int().nullable() });

export type FeedbackPlace = z.infer<typeof placeSchema>;

/** Erasable: `details`, the reader's text. Nobody knows who gave it. */
export const feedbackImported = defineEvent({
  name: "feedback.imported",
  schema: placeSchema.extend({
    origin: z.string(),
    givenAt: z.int(),
    helpful: z.boolean(),
    reason: z.string().nullable(),
    replaced: z.boolean(),
    dismissed: z.boolean(),
  }),
  derive(db, { helpful, replaced, dismissed, ...data }, { seq }) {
    db.run(
      `INSERT INTO feedback (id, page, private_group, voter, helpful, reason, at, replaced, dismissed, origin)
       VALUES (:seq, :page, :privateGroup, '', :helpful, :reason, :givenAt, :replaced, :dismissed, :origin)`,
      {
        ...data,
        seq,
        helpful: Number(helpful),
        replaced: Number(replaced),
        dismissed: Number(dismissed),
      },
    );
  },
  sentence: () => "imported a reader's feedback",
  undo: (context, _data, { seq }) => undoImport(context, seq, true),
});

/** Withdrawn feedback keeps its row, so that an import knows it again, even once its text is erased. */
export const feedbackWithdrawn = defineEvent({
  name: "feedback.withdrawn",
  schema: placeSchema.extend({ id: z.int(), withdrawn: z.boolean() }),
  derive(db, data) {
    db.run(
      "UPDATE feedback SET withdrawn = :withdrawn, page = :page, private_group = :privateGroup WHERE id = :id",
      { ...data, withdrawn: Number(data.withdrawn) },
    );
  },
  sentence: ({ id, withdrawn }) =>
    `${withdrawn ? "withdrew" : "brought back"} the imported feedback ${id}`,
  undo: (context, { id, withdrawn }) => undoImport(context, id, !withdrawn),
});

function undoImport(context: Context, id: number, withdrawn: boolean): void {
  requireRole(context, "owner", "undo an import");
  const place = context.db.get<FeedbackPlace>(
    "SELECT page, private_group AS privateGroup FROM feedback WHERE id = ? AND withdrawn <> ?",
    id,
    Number(withdrawn),
  );
  if (place) context.append(feedbackWithdrawn, { ...place, id, withdrawn });
}

export function feedbackOfOrigin(
  db: Database,
  origin: string,
): { id: number; withdrawn: 0 | 1 } | undefined {
  return db.get("SELECT id, withdrawn FROM feedback WHERE origin = ?", origin);
}
