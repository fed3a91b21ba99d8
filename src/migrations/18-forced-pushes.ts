import type { Migration } from "../ledger/schema.ts";

export const forcedPushes: Migration = {
  version: 18,
  derivedTables: [],
  sql: `
    -- Whether the remote took the last forced push: 1, 0, or null while none has been needed.
    ALTER TABLE remote_pushes ADD COLUMN takes_force INTEGER;
  `,
};
