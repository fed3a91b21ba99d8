import type { Migration } from "../ledger/schema.ts";

export const hiddenReasons: Migration = {
  version: 16,
  derivedTables: ["hidden_reasons"],
  sql: `
    CREATE TABLE hidden_reasons (opinion INTEGER PRIMARY KEY) STRICT;
  `,
};
