import { z } from "zod";
import { defineEvent } from "../core/events.ts";
import { because, counted } from "../core/wording.ts";
import type { Database } from "../ledger/database.ts";

export const FLAG_REASONS = [
  "spam",
  "abusive",
  "bad-code",
  "outdated",
  "wrong-page",
  "bug-report",
  "duplicate",
  "author-request",
  "other",
] as const;

export const reasonSchema = z.enum(FLAG_REASONS);
export type FlagReason = z.infer<typeof reasonSchema>;

/** SQL that tests a flag. One that says "outdated" is for the writers' inbox, and hides nothing. */
export const FOR_MODERATORS = "reason IS NOT 'outdated'";

export const outcomeSchema = z.enum(["upheld", "dismissed", "voided"]);
export type FlagOutcome = z.infer<typeof outcomeSchema>;

/** Erasable: `details`, `name`, `email`. */
export const flagRaised = defineEvent({
  name: "flag.raised",
  schema: z.object({
    note: z.int(),
    /** The version that was objected to. */
    version: z.int(),
    flagger: z.string(),
    network: z.int().nullable(),
    reason: reasonSchema.nullable(),
    weight: z.number(),
  }),
  derive(db, data, { seq, at }) {
    db.run(
      `INSERT INTO flags (id, note, version, flagger, network, reason, weight, raised_at)
       VALUES (:seq, :note, :version, :flagger, :network, :reason, :weight, :at)`,
      { ...data, seq, at },
    );
  },
  sentence: ({ note, reason }) => `flagged note ${note}${because(reason)}`,
  byReaders: true,
  noUndo: "it was a reader's flag. To dismiss the flag, use: note unflag",
});

const closingSchema = z.object({ note: z.int(), flags: z.array(z.int()), outcome: outcomeSchema });

function areAllOutdated(db: Database, { flags }: z.infer<typeof closingSchema>): boolean {
  return !db.value(
    `SELECT 1 FROM flags WHERE id IN (SELECT value FROM json_each(?)) AND ${FOR_MODERATORS}`,
    JSON.stringify(flags),
  );
}

export const flagsClosed = defineEvent({
  name: "flag.closed",
  schema: closingSchema,
  derive(db, { note, flags, outcome }) {
    db.run(
      `UPDATE flags SET outcome = :outcome, judged_version = (SELECT version FROM notes WHERE id = :note)
     WHERE id IN (SELECT value FROM json_each(:flags)) AND outcome IS NULL`,
      { note, outcome, flags: JSON.stringify(flags) },
    );
  },
  sentence: ({ note, flags, outcome }) =>
    `${outcome} ${counted(flags.length, "flag")} on note ${note}`,
  isForWriters: areAllOutdated,
  undo(context, data) {
    context.append(flagsReopened, data);
  },
});

export const flagsReopened = defineEvent({
  name: "flag.reopened",
  schema: closingSchema,
  derive(db, { flags, outcome }) {
    db.run(
      `UPDATE flags SET outcome = NULL, judged_version = NULL
     WHERE id IN (SELECT value FROM json_each(:flags)) AND outcome = :outcome`,
      { outcome, flags: JSON.stringify(flags) },
    );
  },
  sentence: ({ note, flags }) => `reopened ${counted(flags.length, "flag")} on note ${note}`,
  isForWriters: areAllOutdated,
  undo(context, data) {
    context.append(flagsClosed, data);
  },
});
