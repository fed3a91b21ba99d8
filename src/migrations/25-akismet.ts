import type { Migration } from "../ledger/schema.ts";

export const akismet: Migration = {
  version: 25,
  derivedTables: [],
  sql: `
    -- What Akismet takes a note for, by its answer or by our last correction. Like the outbox, this
    -- is the state of an exchange with another server. What an answer did to a note is in the ledger.
    CREATE TABLE akismet_answers (
      note    INTEGER PRIMARY KEY,
      version INTEGER NOT NULL,
      is_spam INTEGER NOT NULL
    ) STRICT;
  `,
};
