import type { Database } from "../../ledger/database.ts";
import { findNote, type Note, requireNote } from "../../notes/note.ts";
import { currentKey } from "../../notes/places.ts";
import { SECOND } from "../../system/time.ts";
import type { Spooled } from "./spool.ts";

interface Earlier {
  id: number;
  hasSamePage: 0 | 1;
  hasSameText: 0 | 1;
  hasSameAuthor: 0 | 1;
  /** Whether it was erased, here or before the export that brought it here. */
  hasNoText: 0 | 1;
}

function earlierImports(db: Database, { origin, page, text, author }: Spooled): Earlier[] {
  return db.all(
    `SELECT id, :page IN (imported.page, notes.page) AS hasSamePage, text.value IS :text AS hasSameText,
            name.value IS :author AS hasSameAuthor, coalesce(text.value, '') = '' AS hasNoText
     FROM imported_notes AS imported CROSS JOIN notes ON id = note
     LEFT JOIN contents AS text ON text.seq = posted_seq AND text.field = 'text'
     LEFT JOIN contents AS name ON name.seq = posted_seq AND name.field = 'name'
     WHERE origin = :origin ORDER BY hasSameText DESC, hasSamePage DESC`,
    { origin, page, text, author },
  );
}

/** One comment that is here word for word shows that the input is a later export of a known site. */
export function isFromKnownSite(db: Database, record: Spooled): boolean {
  return (
    record.text !== "" &&
    earlierImports(db, record).some(
      ({ hasSameText, hasSameAuthor }) => hasSameText && hasSameAuthor,
    )
  );
}

/**
 * The note that a record has become before. Two sites can use one id in the same second, so a text
 * that differs is taken for an edit only in an export of a known site, and by the same author.
 */
export function knownNote(db: Database, record: Spooled, isKnownSite: boolean): Note | undefined {
  const { id, page, postedAt, text } = record;
  const earlier = earlierImports(db, record).find(
    ({ hasSamePage, hasSameText, hasSameAuthor, hasNoText }) => {
      // Where one side has no text, there is none to differ.
      if (text === "" || hasNoText) return hasSamePage || isKnownSite;
      return hasSameText ? hasSameAuthor || hasSamePage : hasSameAuthor && isKnownSite;
    },
  );
  if (earlier) return requireNote(db, earlier.id);

  // A note that was written here, and comes back from an export or from php.net's files.
  const own = id === null ? undefined : findNote(db, id);
  const isSame = own?.page === currentKey(db, page) && Math.abs(own.postedAt - postedAt) < SECOND;
  return isSame ? own : undefined;
}

/** A parent that is not in this input may have come with an earlier one. */
export function earlierParent(
  db: Database,
  { origin, parent, page, postedAt }: Spooled,
): number | null {
  if (parent === null) return null;
  const stem = `${origin.split(":")[0]}:${parent}`;
  return (
    db.value<number>(
      `SELECT max(note) FROM imported_notes AS imported CROSS JOIN notes ON id = note
       WHERE origin > ? AND origin < ? AND imported.page = ? AND posted_at <= ?`,
      `${stem}:`,
      `${stem};`,
      page,
      postedAt,
    ) ?? null
  );
}
