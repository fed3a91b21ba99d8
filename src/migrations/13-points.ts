import type { Migration } from "../ledger/schema.ts";

export const points: Migration = {
  version: 13,
  derivedTables: [
    "ceremonies",
    "purses",
    "account_years",
    "stakes",
    "opinions",
    "ratings",
    "point_rules",
  ],
  sql: `
    CREATE TABLE ceremonies (
      number    INTEGER PRIMARY KEY,
      due       INTEGER NOT NULL,
      at        INTEGER NOT NULL,
      fade      REAL NOT NULL,
      allowance REAL NOT NULL
    ) STRICT;

    CREATE TABLE purses (
      holder    TEXT NOT NULL,
      seq       INTEGER NOT NULL,
      at        INTEGER NOT NULL,
      up        REAL NOT NULL,
      meh       REAL NOT NULL,
      down      REAL NOT NULL,
      ceremony  INTEGER NOT NULL,
      bonus     REAL NOT NULL,
      week_left REAL NOT NULL,
      years     INTEGER NOT NULL,
      PRIMARY KEY (holder, seq)
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE account_years (
      account INTEGER NOT NULL,
      year    INTEGER NOT NULL,
      active  INTEGER NOT NULL,
      gained  REAL NOT NULL,
      PRIMARY KEY (account, year)
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE stakes (
      id         INTEGER PRIMARY KEY,
      at         INTEGER NOT NULL,
      giver      INTEGER NOT NULL,
      points     REAL NOT NULL,
      shares     TEXT NOT NULL,
      group_id   INTEGER NOT NULL,
      note       INTEGER,
      other_note INTEGER,
      link       INTEGER,
      ceremony   INTEGER NOT NULL,
      withdrawn  INTEGER NOT NULL,
      counts     INTEGER NOT NULL
    ) STRICT;
    CREATE INDEX stakes_by_giver ON stakes (giver);
    CREATE INDEX stakes_by_note ON stakes (note);
    CREATE INDEX stakes_by_other_note ON stakes (other_note);
    CREATE INDEX stakes_by_link ON stakes (link);

    CREATE TABLE opinions (
      id     INTEGER PRIMARY KEY,
      target TEXT NOT NULL,
      kind   TEXT NOT NULL,
      payer  TEXT NOT NULL
    ) STRICT;
    CREATE INDEX opinions_by_target ON opinions (target);

    CREATE TABLE ratings (
      event    INTEGER NOT NULL,
      rater    INTEGER NOT NULL,
      author   INTEGER NOT NULL,
      group_id INTEGER NOT NULL,
      kind     TEXT NOT NULL,
      at       INTEGER NOT NULL,
      PRIMARY KEY (rater, event)
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE point_rules (group_id INTEGER PRIMARY KEY, rules TEXT NOT NULL) STRICT;
  `,
};
