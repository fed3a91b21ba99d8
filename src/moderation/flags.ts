import { z } from "zod";
import { type Context, personOf, type Viewer } from "../access/context.ts";
import { checkEmail } from "../access/email.ts";
import { requireHuman } from "../access/human-check.ts";
import { accountInPerson, moderatesPage, requireRole } from "../access/permissions.ts";
import { readContent } from "../ledger/chain.ts";
import { defineEvent, type Feature } from "../ledger/feature.ts";
import { LIMITS } from "../limits.ts";
import { requireVisibleNote } from "../notes/note.ts";
import { checkName, checkText } from "../notes/text.ts";
import { Refusal } from "../refusal.ts";
import { isoTime } from "../system/time.ts";

export const FLAG_REASONS = [
  "spam",
  "abusive",
  "bad-code",
  "wrong-page",
  "bug-report",
  "duplicate",
  "author-request",
  "other",
] as const;

export const reasonSchema = z.enum(FLAG_REASONS);
export type FlagReason = z.infer<typeof reasonSchema>;

/** Erasable: `details`, `name`, `email`. */
const flagRaised = defineEvent(
  "flag.raised",
  z.object({
    note: z.int(),
    /** The version that was objected to. */
    version: z.int(),
    flagger: z.string(),
    reason: reasonSchema.nullable(),
  }),
  (db, data, { seq, at }) => {
    db.run(
      `INSERT INTO flags (id, note, version, flagger, reason, raised_at)
       VALUES (:seq, :note, :version, :flagger, :reason, :at)`,
      { ...data, seq, at },
    );
  },
);

export const flagsFeature: Feature = {
  events: [flagRaised],
  derivedTables: ["flags"],
  migrations: [
    {
      version: 8,
      sql: `
        CREATE TABLE flags (
          id        INTEGER PRIMARY KEY,
          note      INTEGER NOT NULL,
          version   INTEGER NOT NULL,
          flagger   TEXT NOT NULL,
          reason    TEXT,
          raised_at INTEGER NOT NULL
        ) STRICT;
        CREATE UNIQUE INDEX flags_by_note ON flags (note, flagger);
      `,
    },
  ],
};

export interface FlagDraft {
  reason?: FlagReason | null;
  details?: string | null;
  name?: string | null;
  email?: string | null;
}

export function flagNote(context: Context, note: number, draft: FlagDraft): { id: number } {
  const { db, config } = context;
  const { version, page } = requireVisibleNote(context, note);
  requireRole(context, "reader", "flag this note", { page });
  const flagger = personOf(context);
  if (db.value("SELECT 1 FROM flags WHERE note = ? AND flagger = ?", note, flagger)) {
    throw new Refusal("already_flagged", "You have flagged this note already.");
  }
  const reason = draft.reason ?? null;
  if (reason === null && !config.quick_flags) {
    throw new Refusal("reason_needed", `A flag needs a reason: ${FLAG_REASONS.join(", ")}.`);
  }
  const details = draft.details?.trim()
    ? checkText(draft.details, LIMITS.detailsLength)
    : undefined;
  if (reason === "other" && !details) {
    throw new Refusal("details_needed", 'The reason "other" needs details. Say what is wrong.');
  }
  const content = { details, name: checkName(draft.name), email: checkEmail(draft.email) };
  requireHuman(context);
  return { id: context.append(flagRaised, { note, version, flagger, reason }, content).seq };
}

export interface Flag {
  id: number;
  note: number;
  page: string;
  reason: FlagReason | null;
  at: string;
  details: string | null;
  name: string | null;
  email: string | null;
}

/** The flags on the visible notes that the viewer moderates, oldest first. */
export function openFlags(context: Viewer): { flags: Flag[] } {
  const { db } = context;
  accountInPerson(context, "read flags");
  const rows = db.all<Pick<Flag, "id" | "note" | "page" | "reason"> & { at: number }>(
    `SELECT flags.id, note, page, reason, raised_at AS at
     FROM flags JOIN notes ON notes.id = flags.note
     WHERE status = 'visible' ORDER BY flags.id`,
  );
  const flags = rows
    .filter(({ page }) => moderatesPage(context, page))
    .map((row) => {
      const content = (field: string): string | null => readContent(db, row.id, field) ?? null;
      const said = { details: content("details"), name: content("name"), email: content("email") };
      return { ...row, at: isoTime(row.at), ...said };
    });
  return { flags };
}
