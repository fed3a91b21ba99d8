import type { Migration } from "../ledger/schema.ts";

export const strangerMails: Migration = {
  version: 17,
  derivedTables: [],
  sql: `
    -- The last half hour's mails to addresses that were merely typed, for counting them.
    CREATE TABLE stranger_mails (
      inbox   TEXT NOT NULL,
      network INTEGER NOT NULL,
      account INTEGER,
      -- The hash of the sign-in link that it held.
      link    TEXT,
      at      INTEGER NOT NULL
    ) STRICT;
  `,
};
