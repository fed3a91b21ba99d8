import type { Migration } from "../ledger/schema.ts";

export const networkVotes: Migration = {
  version: 20,
  derivedTables: [],
  sql: `
    -- How many anonymous votes came from there lately, also those that repeated one and so made no event.
    ALTER TABLE networks ADD COLUMN votes INTEGER NOT NULL DEFAULT 0;
  `,
};
