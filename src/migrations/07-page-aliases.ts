import type { Migration } from "../ledger/schema.ts";

export const pageAliases: Migration = {
  version: 7,
  derivedTables: ["page_aliases"],
  sql: `
    CREATE TABLE page_aliases (
      page   TEXT PRIMARY KEY,
      target TEXT NOT NULL
    ) STRICT, WITHOUT ROWID;
    CREATE INDEX page_aliases_by_target ON page_aliases (target);
  `,
};
