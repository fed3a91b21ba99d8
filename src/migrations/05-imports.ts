import type { Migration } from "../ledger/schema.ts";

export const imports: Migration = {
  version: 5,
  derivedTables: ["imported_notes"],
  sql: `
    CREATE TABLE imported_notes (
      origin TEXT NOT NULL,
      note   INTEGER NOT NULL,
      -- Where the note arrived, wherever it has moved since.
      page   TEXT NOT NULL,
      PRIMARY KEY (origin, note)
    ) STRICT, WITHOUT ROWID;
    CREATE INDEX imported_notes_by_note ON imported_notes (note);
  `,
};
