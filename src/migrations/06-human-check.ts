import type { Migration } from "../ledger/schema.ts";

export const humanCheck: Migration = {
  version: 6,
  derivedTables: [],
  sql: `
    -- Credentials, each kept until it would be refused as expired anyway.
    CREATE TABLE spent_challenges (
      challenge  TEXT PRIMARY KEY,
      expires_at INTEGER NOT NULL
    ) STRICT, WITHOUT ROWID;
    CREATE INDEX spent_challenges_by_expiry ON spent_challenges (expires_at);
  `,
};
