import type { Migration } from "../ledger/schema.ts";

export const remotes: Migration = {
  version: 4,
  derivedTables: [],
  sql: `
    -- A work queue. A remote is known by the hash of its URL, which may hold a password.
    CREATE TABLE remote_pushes (
      remote    TEXT PRIMARY KEY,
      pushed    TEXT,
      failures  INTEGER NOT NULL,
      error     TEXT,
      tried_at  INTEGER NOT NULL
    ) STRICT, WITHOUT ROWID;
  `,
};
