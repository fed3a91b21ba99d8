import type { Migration } from "../ledger/schema.ts";

export const mail: Migration = {
  version: 9,
  derivedTables: [],
  sql: `
    -- A work queue. A message is sealed, because it can hold a sign-in link, and goes once sent.
    CREATE TABLE outbox (
      id         INTEGER PRIMARY KEY AUTOINCREMENT,
      channel    TEXT NOT NULL,
      mailbox    TEXT,
      message    TEXT NOT NULL,
      attempts   INTEGER NOT NULL DEFAULT 0,
      error      TEXT,
      -- Null once it is given up.
      due_at     INTEGER,
      expires_at INTEGER NOT NULL
    ) STRICT;
    CREATE INDEX outbox_by_due ON outbox (channel, due_at);

    -- A work queue: the events that someone is to hear of, until they are gathered into a mail.
    CREATE TABLE notices (
      id            INTEGER PRIMARY KEY,
      recipient     TEXT NOT NULL,
      topic         TEXT NOT NULL,
      account       INTEGER,
      mailbox       TEXT NOT NULL,
      sealed_email  TEXT NOT NULL,
      needs_consent INTEGER NOT NULL,
      seq           INTEGER,
      at            INTEGER NOT NULL
    ) STRICT;
    CREATE INDEX notices_by_recipient ON notices (recipient, topic);

    -- What each recipient has agreed to, which is no matter for a public record.
    CREATE TABLE mail_choices (
      recipient TEXT NOT NULL,
      topic     TEXT NOT NULL,
      account   INTEGER,
      -- Null while they have been asked, and have not answered.
      wanted    INTEGER,
      at        INTEGER NOT NULL,
      PRIMARY KEY (recipient, topic)
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE digests (at INTEGER PRIMARY KEY) STRICT;

    CREATE TRIGGER mail_follows_erasure AFTER INSERT ON scrubs
    BEGIN
      DELETE FROM outbox WHERE mailbox = NEW.mailbox;
      DELETE FROM notices WHERE mailbox = NEW.mailbox;
    END;
  `,
};
