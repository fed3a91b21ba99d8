import type { Status } from "../../notes/note.ts";
import { sha256 } from "../../system/digest.ts";
import { UNDATED } from "./readers/dates.ts";
import type { ImportRecord } from "./record.ts";

type Wording = Pick<ImportRecord, "author" | "postedAt" | "text">;

const STRICTNESS: Record<Status, number> = { visible: 0, pending: 1, removed: 2 };

export function digestOf(...parts: string[]): string {
  return sha256(...parts).slice(0, 12);
}

/** Exact copies have the same fingerprint. */
export function fingerprintOf(
  { author, postedAt, text }: Wording,
  digest = digestOf(text),
): string {
  return `${digest}:${postedAt}:${author ?? ""}`;
}

/**
 * Whether another with its fingerprint is surely the same comment. Two readers may each have left
 * "Thanks" with no name and no date, and a note that keeps its id has links of its own.
 */
export function mayHaveCopies({ author, postedAt, text, id }: ImportRecord): boolean {
  return text !== "" && id === null && (author !== null || postedAt !== UNDATED);
}

/** One record for both. Their votes may be the same ones, so they are not added up. */
export function fold(kept: ImportRecord, copy: ImportRecord): ImportRecord {
  const stricter = STRICTNESS[copy.status] > STRICTNESS[kept.status] ? copy : kept;
  return {
    ...kept,
    email: kept.email ?? copy.email,
    ip: kept.ip ?? copy.ip,
    status: stricter.status,
    leftOver: stricter.leftOver,
    isSpam: kept.isSpam || copy.isSpam,
    up: Math.max(kept.up, copy.up),
    down: Math.max(kept.down, copy.down),
    pinned: kept.pinned || copy.pinned,
  };
}
