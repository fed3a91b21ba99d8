import type { Migration } from "../ledger/schema.ts";

export const lastDeliveries: Migration = {
  version: 19,
  derivedTables: [],
  sql: `
    -- How the last message fared, for the mail server and for each webhook.
    CREATE TABLE last_deliveries (
      -- A keyed hash of its settings, which hold secrets.
      destination TEXT PRIMARY KEY,
      error       TEXT,
      -- 1 if it has asked to hear no more.
      is_gone     INTEGER NOT NULL,
      at          INTEGER NOT NULL
    ) STRICT;
  `,
};
