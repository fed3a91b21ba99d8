import type { Migration } from "../ledger/schema.ts";

export const writers: Migration = {
  version: 21,
  derivedTables: ["closed_pages", "site_pages", "feedback"],
  sql: `
    ALTER TABLE notes ADD COLUMN kind TEXT NOT NULL DEFAULT 'tip';
    ALTER TABLE notes ADD COLUMN source_seq INTEGER;
    ALTER TABLE notes ADD COLUMN staff_of INTEGER;
    ALTER TABLE notes ADD COLUMN answer INTEGER;
    ALTER TABLE notes ADD COLUMN outdated_seq INTEGER;
    ALTER TABLE notes ADD COLUMN dismissed_seq INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE notes ADD COLUMN resolved_at INTEGER;
    ALTER TABLE notes ADD COLUMN resolved_url TEXT;
    CREATE INDEX notes_with_source ON notes (page) WHERE source_seq NOT NULL;
    CREATE INDEX notes_for_writers ON notes (id) WHERE kind <> 'tip' OR outdated_seq NOT NULL;

    -- Of the patterns that match a page, the one with the highest rank says whether it is closed.
    CREATE TABLE closed_pages (
      pattern TEXT PRIMARY KEY,
      globs   TEXT NOT NULL,
      closed  INTEGER NOT NULL,
      rank    INTEGER NOT NULL,
      private_group INTEGER
    ) STRICT, WITHOUT ROWID;
    CREATE INDEX closed_pages_by_rank ON closed_pages (rank);
    CREATE INDEX closed_pages_with_stars ON closed_pages (pattern) WHERE instr(pattern, '*');

    -- What scans have found. A page that has gone keeps its row if it had notes, or redirects.
    CREATE TABLE site_pages (
      page     TEXT PRIMARY KEY,
      url      TEXT NOT NULL,
      title    TEXT NOT NULL,
      -- A JSON list, with the digest of its text in each of its languages.
      digests  TEXT NOT NULL,
      gone     INTEGER NOT NULL,
      redirect TEXT
    ) STRICT, WITHOUT ROWID;

    -- A cache of the site's own files, which each scan fills and prunes.
    CREATE TABLE page_texts (
      digest TEXT PRIMARY KEY,
      sketch BLOB NOT NULL,
      text   TEXT NOT NULL
    ) STRICT;

    CREATE TABLE feedback (
      id            INTEGER PRIMARY KEY,
      page          TEXT NOT NULL,
      private_group INTEGER,
      voter         TEXT NOT NULL,
      helpful       INTEGER NOT NULL,
      reason        TEXT,
      at            INTEGER NOT NULL,
      -- 1 once the same reader has answered again. What they wrote still shows.
      replaced      INTEGER NOT NULL DEFAULT 0,
      dismissed     INTEGER NOT NULL DEFAULT 0,
      -- Names it in every export, whichever masters it has passed through.
      origin        TEXT NOT NULL,
      -- 1 while its import is undone.
      withdrawn     INTEGER NOT NULL DEFAULT 0
    ) STRICT;
    CREATE INDEX feedback_by_voter ON feedback (voter, page);
    CREATE INDEX feedback_by_origin ON feedback (origin);
    CREATE INDEX feedback_open ON feedback (page) WHERE NOT dismissed;
  `,
};
