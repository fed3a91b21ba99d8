import { z } from "zod";
import { eventsWhere } from "../../core/actions.ts";
import type { Reading } from "../../core/context.ts";
import { moderatesPage } from "../../groups/permissions.ts";
import { sqlNames } from "../../ledger/sql.ts";
import { flagsClosed } from "../../moderation/flag-events.ts";
import { HELD } from "../../notes/holds.ts";
import { noteMoved } from "../../notes/move-note.ts";
import { findNote } from "../../notes/note.ts";
import { REMOVED } from "../../notes/status.ts";
import { entryOf } from "../../operations/overview.ts";
import type { Theme } from "../../render/theme.ts";
import { type LogLine, logLineOf } from "./log-lines.ts";

const DECISIONS = sqlNames(REMOVED.on, REMOVED.off, HELD.off, noteMoved, flagsClosed);

/** A form that decides on notes, with the revision at which its page showed them. */
const decisionSchema = z.object({
  seen: z.int(),
  id: z.int().optional(),
  ids: z.array(z.int()).default([]),
});

/** What other people have decided on a form's notes since its page was opened, a line for each action. */
export function decidedMeanwhile(reading: Reading, theme: Theme, values: object): LogLine[] {
  const { db, caller } = reading;
  const form = decisionSchema.safeParse(values).data;
  if (!form) return [];
  const notes = [form.id ?? [], form.ids].flat().filter((id) => {
    const note = findNote(db, id);
    return note && moderatesPage(reading, note.page);
  });
  const events = eventsWhere(
    db,
    `seq > :seen AND type IN (${DECISIONS}) AND actor <> :self
       AND note IN (SELECT value FROM json_each(:notes)) ORDER BY seq`,
    { seen: form.seen, self: caller.account, notes: JSON.stringify(notes) },
  );
  return events
    .filter(({ action }, index) => action !== events[index - 1]?.action)
    .map((event) => entryOf(db, { ...event, more: 0, undoneBy: null, standsForAction: false }))
    .map((entry) => logLineOf(reading, theme, entry, false));
}
