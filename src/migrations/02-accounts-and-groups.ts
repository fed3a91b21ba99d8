import type { Migration } from "../ledger/schema.ts";

export const accountsAndGroups: Migration = {
  version: 2,
  derivedTables: [
    "accounts",
    "identities",
    "groups",
    "group_pages",
    "roles",
    "wildcards",
    "links",
    "blocks",
  ],
  sql: `
    CREATE TABLE accounts (
      id          INTEGER PRIMARY KEY,
      kind        TEXT NOT NULL,
      created_at  INTEGER NOT NULL,
      -- The events that hold its handle and its email address.
      created_seq INTEGER NOT NULL UNIQUE,
      email_seq   INTEGER NOT NULL UNIQUE
    ) STRICT;
    CREATE INDEX contents_by_handle ON contents (value COLLATE NOCASE) WHERE field = 'handle';
    CREATE INDEX contents_by_email ON contents (value COLLATE NOCASE) WHERE field = 'email';

    CREATE TABLE identities (
      identity TEXT PRIMARY KEY,
      account  INTEGER NOT NULL
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE groups (
      id        INTEGER PRIMARY KEY,
      name      TEXT NOT NULL UNIQUE COLLATE NOCASE,
      creator   INTEGER NOT NULL,
      saved_seq INTEGER NOT NULL,
      settings  TEXT NOT NULL
    ) STRICT;

    CREATE TABLE group_pages (
      group_id INTEGER NOT NULL,
      glob     TEXT NOT NULL,
      PRIMARY KEY (group_id, glob)
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE roles (
      group_id INTEGER NOT NULL,
      account  INTEGER NOT NULL,
      role     TEXT NOT NULL,
      PRIMARY KEY (group_id, account)
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE wildcards (
      group_id INTEGER NOT NULL,
      role     TEXT NOT NULL,
      terms    TEXT NOT NULL,
      PRIMARY KEY (group_id, role)
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE links (
      id              INTEGER PRIMARY KEY,
      kind            TEXT NOT NULL,
      source          ANY NOT NULL,
      target          ANY NOT NULL,
      source_approved INTEGER NOT NULL,
      target_approved INTEGER NOT NULL,
      deleted         INTEGER NOT NULL
    ) STRICT;
    CREATE INDEX links_by_source ON links (kind, source);
    CREATE INDEX links_by_target ON links (kind, target);

    CREATE VIEW counting_links AS
    SELECT id, kind, source, target FROM links
    WHERE source_approved AND target_approved AND NOT deleted;

    CREATE TABLE blocks (
      id       INTEGER PRIMARY KEY,
      account  INTEGER,
      group_id INTEGER NOT NULL,
      for_good INTEGER NOT NULL,
      active   INTEGER NOT NULL
    ) STRICT;
    CREATE INDEX blocks_by_account ON blocks (account);
    CREATE INDEX contents_by_blocked ON contents (value) WHERE field = 'blocked';

    -- Erasable, so not derived.
    CREATE TABLE networks (
      id      INTEGER PRIMARY KEY AUTOINCREMENT,
      hash    TEXT NOT NULL UNIQUE,
      sealed  TEXT NOT NULL,
      seen_at INTEGER NOT NULL
    ) STRICT;

    -- Not derived. Only the hash of each secret is kept.
    CREATE TABLE credentials (
      id         INTEGER PRIMARY KEY AUTOINCREMENT,
      hash       TEXT NOT NULL UNIQUE,
      kind       TEXT NOT NULL,
      account    INTEGER,
      label      TEXT NOT NULL,
      data       TEXT NOT NULL,
      created_at INTEGER NOT NULL,
      expires_at INTEGER
    ) STRICT;
    CREATE INDEX credentials_by_account ON credentials (account);
    CREATE INDEX credentials_by_kind ON credentials (kind, label);
    CREATE INDEX credentials_by_expiry ON credentials (expires_at);
  `,
};
