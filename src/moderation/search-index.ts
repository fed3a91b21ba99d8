import type { Database } from "../ledger/database.ts";
import type { Feature } from "../ledger/feature.ts";

// FTS5 would drop punctuation, and take a Chinese sentence for one word. So texts and queries are
// cut up here: each word, each punctuation mark and each character of such a script is a token.

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}`;
const TOKEN = new RegExp(String.raw`(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+|[^\s\p{C}]`, "gu");
const ACCENTS = /[\u0300-\u036f]/g;

export function tokensOf(text: string): string[] {
  return text.normalize("NFKD").replace(ACCENTS, "").toLowerCase().match(TOKEN) ?? [];
}

export const searchFeature: Feature = {
  events: [],
  derivedTables: [],
  beforeCommit: indexNewTexts,
  migrations: [
    {
      version: 10,
      sql: `
        -- A cache of erasable content: the current text and author of each note, by its id.
        CREATE VIRTUAL TABLE note_search USING fts5(
          text, author, content = '', contentless_delete = 1,
          tokenize = "ascii tokenchars '!""#$%&''()*+,-./:;<=>?@[\\]^_\`{|}~'"
        );
        CREATE TABLE note_search_progress (text_seq INTEGER NOT NULL) STRICT;
        INSERT INTO note_search_progress VALUES (0);
      `,
    },
  ],
};

export function indexNote(db: Database, id: number, text: string, author: string): void {
  db.run(
    "INSERT OR REPLACE INTO note_search (rowid, text, author) VALUES (?, ?, ?)",
    id,
    tokensOf(text).join(" "),
    tokensOf(author).join(" "),
  );
}

function indexNewTexts(db: Database): void {
  for (;;) {
    const rows = db.all<{ id: number; seq: number; text: string; author: string }>(
      `SELECT id, text_seq AS seq, coalesce(text.value, '') AS text, coalesce(name.value, '') AS author
       FROM notes
       LEFT JOIN contents AS text ON text.seq = text_seq AND text.field = 'text'
       LEFT JOIN contents AS name ON name.seq = posted_seq AND name.field = 'name'
       WHERE text_seq > (SELECT text_seq FROM note_search_progress) ORDER BY text_seq LIMIT 1000`,
    );
    const last = rows.at(-1);
    if (!last) return;
    // In rising order, FTS5 can write them all as one segment.
    for (const { id, text, author } of rows.sort((a, b) => a.id - b.id))
      indexNote(db, id, text, author);
    db.run("UPDATE note_search_progress SET text_seq = ?", last.seq);
  }
}

/** Has the next commit index every note anew. */
export function forgetSearchIndex(db: Database): void {
  db.run("INSERT INTO note_search (note_search) VALUES ('delete-all')");
  db.run("UPDATE note_search_progress SET text_seq = 0");
}

/** Until this merge, the words of a replaced text stay in the index, marked as deleted. */
export function purgeSearchIndex(db: Database): void {
  db.run("INSERT INTO note_search (note_search) VALUES ('optimize')");
}
