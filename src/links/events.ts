import { z } from "zod";
import { lastEvent } from "../core/actions.ts";
import { defineEvent } from "../core/events.ts";

const ref = z.int().or(z.string());

/** A link's whole state: as it is made, as an end approves or withdraws, and as it is deleted. */
export const linkSaved = defineEvent({
  name: "link.saved",
  schema: z.object({
    id: z.int(),
    kind: z.string(),
    source: ref,
    target: ref,
    sourceApproved: z.literal([0, 1]),
    targetApproved: z.literal([0, 1]),
    deleted: z.literal([0, 1]),
  }),
  derive(db, data) {
    db.run(
      `INSERT OR REPLACE INTO links (id, kind, source, target, source_approved, target_approved, deleted)
       VALUES (:id, :kind, :source, :target, :sourceApproved, :targetApproved, :deleted)`,
      data,
    );
  },
  sentence: ({ id, kind, deleted }) => `${deleted ? "deleted" : "saved"} link ${id} (${kind})`,
  undo(context, data, { seq, actor }): boolean {
    const { db, linkRules } = context;
    const { id } = data;
    const isLatest = lastEvent(db, linkSaved, { id })?.seq === seq;
    if (!isLatest || !linkRules.mayUndo(context, data, actor)) return false;
    context.append(
      linkSaved,
      lastEvent(db, linkSaved, { id }, seq)?.data ?? { ...data, deleted: 1 },
    );
    return true;
  },
});
