import type { Migration } from "../ledger/schema.ts";

export const uploads: Migration = {
  version: 15,
  derivedTables: [],
  sql: `
    -- A work queue: the recent uploads, and the mirror that each came through, if any.
    CREATE TABLE uploads (
      file   INTEGER NOT NULL,
      mirror TEXT NOT NULL,
      at     INTEGER NOT NULL,
      PRIMARY KEY (file, mirror)
    ) STRICT, WITHOUT ROWID;
    INSERT INTO uploads SELECT id, '', at FROM files;
  `,
};
