import { z } from "zod";
import type { Database } from "../ledger/database.ts";
import type { Feature } from "../ledger/events.ts";
import { defineEvent } from "../ledger/events.ts";

/** Derives nothing. It tells a later undo which notes had been public, and which private. */
export const privacyChanged = defineEvent(
  "privacy.changed",
  z.object({
    /** The notes that privacy did not keep from the public until now. */
    entered: z.array(z.int()),
    /** The notes that are no longer on a private page. */
    left: z.array(z.int()),
  }),
  () => {},
);

export const gateFeature: Feature = { events: [privacyChanged] };

export function notesMadePrivateBy(db: Database, action: number): Set<number> {
  return new Set(
    db.column<number>(
      `SELECT value FROM events, json_each(data, '$.entered')
       WHERE events.type = :type AND seq >= :action AND +action = :action`,
      { type: privacyChanged.name, action },
    ),
  );
}

export function hasLeftPrivatePage(db: Database, note: number, since: number): boolean {
  return (
    db.value(
      `SELECT 1 FROM events, json_each(data, '$.left')
       WHERE events.type = ? AND seq > ? AND value = ?`,
      privacyChanged.name,
      since,
      note,
    ) === 1
  );
}
