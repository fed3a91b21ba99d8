import type { Migration } from "../ledger/schema.ts";

export const withheldNotes: Migration = {
  version: 14,
  derivedTables: ["withheld_notes"],
  sql: `
    CREATE TABLE withheld_notes (
      link INTEGER NOT NULL,
      note INTEGER NOT NULL,
      PRIMARY KEY (link, note)
    ) STRICT, WITHOUT ROWID;

    -- The links that count, less those whose own note is withheld.
    CREATE VIEW showing_links AS
    SELECT * FROM counting_links
    WHERE NOT EXISTS (SELECT 1 FROM withheld_notes WHERE link = id AND note = source);
  `,
};
