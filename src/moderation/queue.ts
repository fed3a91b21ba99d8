import type { Reading, Viewer } from "../core/context.ts";
import { type Remit, requireRemit } from "../groups/moderated-pages.ts";
import type { Particulars, Verb } from "./decisions.ts";
import { type Dossier, PAGE_LENGTH, pageOfDossiers } from "./note-details.ts";

export interface Suggestion extends Particulars {
  verb: Verb;
}

export interface Queue {
  total: number;
  notes: (Dossier & { suggestion: Suggestion })[];
  next: number | null;
}

// A flag for harm weighs most, and more while readers can still see the note. A note that waits
// weighs as much as two other flags. Among equals, the one that has waited longest comes first.
const WAITING = `
  SELECT id, 2 AS urgency, posted_at AS since FROM notes WHERE status = 'pending'
  UNION ALL
  SELECT note, weight * iif(reason IN ('spam', 'abusive', 'bad-code'), 3 + approved, 1), raised_at
  FROM flags CROSS JOIN notes ON notes.id = note WHERE outcome IS NULL AND NOT removed`;

const within = ({ where, isWhole }: Remit): string =>
  isWhole ? `(${WAITING})` : `(${WAITING}) JOIN notes USING (id) WHERE ${where}`;

export function countQueue({ db }: Viewer, remit: Remit): number {
  return db.value(`SELECT count(DISTINCT id) FROM ${within(remit)}`, remit.values) ?? 0;
}

export function showQueue(reading: Reading, { skip = 0 }: { skip?: number }): Queue {
  const remit = requireRemit(reading, "see the queue");
  const ids = reading.db.column<number>(
    `SELECT id FROM ${within(remit)}
     GROUP BY id ORDER BY sum(urgency) DESC, min(since), id LIMIT ${PAGE_LENGTH + 1} OFFSET :skip`,
    { ...remit.values, skip },
  );
  const { notes, next } = pageOfDossiers(reading, remit, ids, skip);
  return {
    total: countQueue(reading, remit),
    notes: notes.map((note) => ({ ...note, suggestion: suggestionFor(note) })),
    next,
  };
}

/** What its commonest flag asks for. */
function suggestionFor({ flags: [first], replyTo, reason: cause }: Dossier): Suggestion {
  if (!first && cause === "protection") return { verb: "delete", reason: "spam" };
  if (!first) return { verb: "approve" };
  const reason = first.reason ?? "other";
  if (reason !== "wrong-page")
    return { verb: reason === "bug-report" ? "reject" : "delete", reason };
  return replyTo === null ? { verb: "move" } : { verb: "delete", reason: "other" };
}
