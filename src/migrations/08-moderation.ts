import type { Migration } from "../ledger/schema.ts";

export const moderation: Migration = {
  version: 8,
  derivedTables: ["flags", "cases", "undos", "undone_events"],
  sql: `
    CREATE TABLE flags (
      id             INTEGER PRIMARY KEY,
      note           INTEGER NOT NULL,
      version        INTEGER NOT NULL,
      flagger        TEXT NOT NULL,
      network        INTEGER,
      reason         TEXT,
      weight         REAL NOT NULL,
      raised_at      INTEGER NOT NULL,
      -- Both null while it is open.
      outcome        TEXT,
      judged_version INTEGER
    ) STRICT;
    CREATE INDEX flags_by_note ON flags (note, flagger);
    CREATE INDEX flags_by_flagger ON flags (flagger);
    CREATE INDEX flags_open ON flags (id) WHERE outcome IS NULL;

    CREATE TABLE cases (
      id        INTEGER PRIMARY KEY,
      account   INTEGER,
      groups    TEXT NOT NULL,
      notes     TEXT NOT NULL,
      moderator INTEGER NOT NULL,
      at        INTEGER NOT NULL,
      stands    INTEGER NOT NULL
    ) STRICT;

    CREATE TABLE undos (action INTEGER PRIMARY KEY) STRICT;
    CREATE TABLE undone_events (seq INTEGER PRIMARY KEY, undo INTEGER NOT NULL) STRICT;

    CREATE VIEW noted_events AS
    SELECT *, data ->> iif(type GLOB 'note.*', 'id', 'note') AS note FROM events;
    CREATE INDEX events_by_note ON events (data ->> iif(type GLOB 'note.*', 'id', 'note'));
    CREATE INDEX events_by_type ON events (type);
    CREATE INDEX events_by_actor ON events (actor, seq, action, type) WHERE actor NOT NULL;
    CREATE INDEX events_by_action ON events (action) WHERE seq <> action;
    CREATE INDEX events_leading ON events (seq) WHERE seq = action AND type <> 'vote.cast';

    -- A work queue: the erasures whose traces the next publish must clear from the files.
    CREATE TABLE scrubs (id INTEGER PRIMARY KEY AUTOINCREMENT, mailbox TEXT) STRICT;
  `,
};
