import type { Migration } from "../ledger/schema.ts";

export const people: Migration = {
  version: 22,
  derivedTables: ["invitations"],
  sql: `
    -- The event that holds its display name.
    ALTER TABLE accounts ADD COLUMN name_seq INTEGER;

    -- Its secret, its expiry and the email address that it went to are in credentials.
    CREATE TABLE invitations (
      id       INTEGER PRIMARY KEY,
      group_id INTEGER NOT NULL,
      role     TEXT NOT NULL,
      inviter  INTEGER NOT NULL,
      active   INTEGER NOT NULL
    ) STRICT;
  `,
};
