import type { Migration } from "../ledger/schema.ts";

export const logScrubs: Migration = {
  version: 24,
  derivedTables: [],
  sql: `
    -- Set once the tables are clean, and only the write-ahead log with this salt is not.
    ALTER TABLE scrubs ADD COLUMN log_salt TEXT;

    -- Always empty. What passes through it overwrites the old end of the write-ahead log.
    CREATE TABLE log_filler (zeros BLOB NOT NULL) STRICT;
  `,
};
