import type { Migration } from "../ledger/schema.ts";

export const attachments: Migration = {
  version: 12,
  derivedTables: ["files", "attachments", "file_changes"],
  sql: `
    CREATE TABLE files (
      id        INTEGER PRIMARY KEY,
      uploader  INTEGER NOT NULL,
      at        INTEGER NOT NULL,
      extension TEXT NOT NULL,
      bytes     INTEGER NOT NULL,
      width     INTEGER,
      height    INTEGER
    ) STRICT;
    CREATE INDEX contents_by_hash ON contents (value) WHERE field = 'hash';

    CREATE TABLE attachments (
      note     INTEGER NOT NULL,
      position INTEGER NOT NULL,
      file     INTEGER NOT NULL,
      seq      INTEGER NOT NULL,
      PRIMARY KEY (note, position)
    ) STRICT, WITHOUT ROWID;
    CREATE INDEX attachments_by_file ON attachments (file);

    -- For each file, the last event that may have made it public, or no longer so.
    CREATE TABLE file_changes (file INTEGER PRIMARY KEY, seq INTEGER NOT NULL) STRICT;
    CREATE INDEX file_changes_by_seq ON file_changes (seq);
  `,
};
