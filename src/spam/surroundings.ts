import type { Database } from "../ledger/database.ts";

// These bound the work for one note, however large its page is.
const PAGE_CHARACTERS = 30_000;
const NOTES = 30;
const NOTE_CHARACTERS = 1000;
/** Without the page's own text, fewer notes than this do not show what it is about. */
const FEWEST_NOTES = 10;

/**
 * What a page is known to be about: its key, its title and text as last scanned, and its newest notes
 * other than `note`. Undefined if that is too little to tell.
 */
export function surroundingsOf(db: Database, page: string, note = 0): string | undefined {
  const scanned = db.column<string>(
    `SELECT title || ' ' || substr(text, 1, ${PAGE_CHARACTERS})
     FROM site_pages, json_each(digests) CROSS JOIN page_texts ON digest = value WHERE page = ?`,
    page,
  );
  const notes = db.column<string>(
    `SELECT substr(value, 1, ${NOTE_CHARACTERS})
     FROM (SELECT * FROM notes WHERE page = ? ORDER BY id DESC LIMIT ${NOTES})
     CROSS JOIN contents ON seq = text_seq AND field = 'text'
     WHERE status = 'visible' AND id <> ?`,
    page,
    note,
  );
  if (scanned.length === 0 && notes.length < FEWEST_NOTES) return undefined;
  return [page, ...scanned, ...notes].join("\n");
}
