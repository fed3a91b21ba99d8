import type { Migration } from "../ledger/schema.ts";

export const ledger: Migration = {
  version: 1,
  derivedTables: ["erasures", "pages", "page_changes", "history_spoilt"],
  sql: `
    CREATE TABLE events (
      seq    INTEGER PRIMARY KEY,
      at     INTEGER NOT NULL,
      actor  INTEGER,
      action INTEGER NOT NULL,
      type   TEXT NOT NULL,
      data   TEXT NOT NULL,
      seals  TEXT NOT NULL,
      hash   TEXT NOT NULL
    ) STRICT;

    CREATE TRIGGER events_refuse_update BEFORE UPDATE ON events
    BEGIN SELECT RAISE(ABORT, 'the ledger is write-once'); END;

    CREATE TRIGGER events_refuse_delete BEFORE DELETE ON events
    BEGIN SELECT RAISE(ABORT, 'the ledger is write-once'); END;

    -- INSERT OR REPLACE deletes without firing the trigger above.
    CREATE TRIGGER events_only_append BEFORE INSERT ON events
    WHEN NEW.seq IS NOT (SELECT coalesce(max(seq), 0) + 1 FROM events)
    BEGIN SELECT RAISE(ABORT, 'the ledger is write-once'); END;

    CREATE TABLE contents (
      seq   INTEGER NOT NULL,
      field TEXT NOT NULL,
      salt  BLOB NOT NULL,
      value TEXT NOT NULL,
      PRIMARY KEY (seq, field)
    ) STRICT;

    CREATE TABLE erasures (
      seq   INTEGER NOT NULL,
      field TEXT NOT NULL,
      PRIMARY KEY (seq, field)
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE pages (page TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;

    -- In the ledger's order, so that all the changes of a commit go to the table's end.
    CREATE TABLE page_changes (
      seq  INTEGER NOT NULL,
      page TEXT NOT NULL,
      PRIMARY KEY (seq, page)
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE history_spoilt (seq INTEGER PRIMARY KEY) STRICT;
  `,
};
