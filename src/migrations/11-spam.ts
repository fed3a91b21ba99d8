import type { Migration } from "../ledger/schema.ts";

export const spam: Migration = {
  version: 11,
  derivedTables: ["policy_lists", "policies", "screenings", "lessons"],
  sql: `
    CREATE TABLE policy_lists (
      name        TEXT PRIMARY KEY,
      shared      INTEGER NOT NULL,
      subscribed  INTEGER NOT NULL,
      key         TEXT,
      source_seq  INTEGER,
      changed_seq INTEGER
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE policies (
      id         INTEGER PRIMARY KEY,
      list       TEXT NOT NULL,
      added_seq  INTEGER NOT NULL,
      kind       TEXT NOT NULL,
      verdict    TEXT NOT NULL,
      expires_at INTEGER,
      active     INTEGER NOT NULL
    ) STRICT;
    CREATE INDEX policies_by_list ON policies (list) WHERE active;
    CREATE INDEX policies_by_expiry ON policies (expires_at) WHERE active AND expires_at NOT NULL;

    CREATE TABLE screenings (
      note              INTEGER PRIMARY KEY,
      seq               INTEGER NOT NULL,
      by_policies_alone INTEGER NOT NULL
    ) STRICT;

    CREATE TABLE lessons (seq INTEGER PRIMARY KEY, active INTEGER NOT NULL) STRICT;

    -- A work queue: how the last fetch of each subscribed list went.
    CREATE TABLE list_fetches (
      list         TEXT PRIMARY KEY,
      published_at TEXT,
      problem      TEXT,
      tried_at     INTEGER NOT NULL
    ) STRICT, WITHOUT ROWID;

    -- A cache of erasable content. The model is null while there are too few examples.
    CREATE TABLE spam_model (
      only  INTEGER PRIMARY KEY CHECK (only = 1),
      stamp TEXT NOT NULL,
      spam  INTEGER NOT NULL,
      good  INTEGER NOT NULL,
      model BLOB
    ) STRICT;
    CREATE TRIGGER spam_model_follows_erasure AFTER INSERT ON scrubs
    BEGIN DELETE FROM spam_model; END;
  `,
};
