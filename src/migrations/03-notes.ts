import type { Migration } from "../ledger/schema.ts";

export const notes: Migration = {
  version: 3,
  derivedTables: ["notes", "page_counts", "note_ids", "note_versions", "votes"],
  sql: `
    CREATE TABLE notes (
      id          INTEGER PRIMARY KEY,
      page        TEXT NOT NULL,
      reply_to    INTEGER,
      depth       INTEGER NOT NULL,
      account     INTEGER,
      posted_at   INTEGER NOT NULL,
      posted_seq  INTEGER NOT NULL,
      -- Two facts, so that restoring a note that was never approved leaves it pending.
      approved    INTEGER NOT NULL,
      removed     INTEGER NOT NULL,
      status      TEXT GENERATED ALWAYS AS (
        CASE WHEN removed THEN 'removed' WHEN approved THEN 'visible' ELSE 'pending' END
      ),
      held_for    TEXT,
      removed_for TEXT,
      erased      INTEGER NOT NULL DEFAULT 0,
      locked      INTEGER NOT NULL DEFAULT 0,
      locked_by   INTEGER,
      trusted     INTEGER NOT NULL DEFAULT 0,
      pinned      INTEGER NOT NULL DEFAULT 0,
      version     INTEGER NOT NULL DEFAULT 1,
      text_seq    INTEGER NOT NULL,
      markup      TEXT NOT NULL,
      edited_at   INTEGER,
      editor      INTEGER,
      up          INTEGER NOT NULL,
      down        INTEGER NOT NULL
    ) STRICT;
    CREATE INDEX notes_by_page ON notes (page);
    CREATE INDEX notes_by_reply ON notes (reply_to) WHERE reply_to NOT NULL;
    CREATE UNIQUE INDEX notes_by_posting ON notes (posted_seq);
    CREATE INDEX notes_by_text ON notes (text_seq);
    CREATE INDEX contents_by_address ON contents (value) WHERE field = 'address';
    CREATE INDEX notes_by_account ON notes (account) WHERE account NOT NULL;
    -- With the page, so that a list for one group reads no note of another.
    CREATE INDEX notes_by_date ON notes (posted_at, id, page);
    CREATE INDEX notes_by_score ON notes (up - down, id, page);
    CREATE INDEX notes_by_status ON notes (status, posted_at, id, page);

    -- The visible notes of each page.
    CREATE TABLE page_counts (page TEXT PRIMARY KEY, notes INTEGER NOT NULL) STRICT, WITHOUT ROWID;
    CREATE TRIGGER page_counts_on_insert AFTER INSERT ON notes WHEN NEW.status = 'visible'
    BEGIN
      INSERT INTO page_counts VALUES (NEW.page, 1) ON CONFLICT DO UPDATE SET notes = notes + 1;
    END;
    CREATE TRIGGER page_counts_on_update AFTER UPDATE OF page, approved, removed ON notes
    BEGIN
      UPDATE page_counts SET notes = notes - 1 WHERE page = OLD.page AND OLD.status = 'visible';
      INSERT INTO page_counts SELECT NEW.page, 1 WHERE NEW.status = 'visible'
      ON CONFLICT DO UPDATE SET notes = notes + 1;
    END;

    CREATE TABLE note_ids (
      only    INTEGER PRIMARY KEY CHECK (only = 1),
      highest INTEGER NOT NULL
    ) STRICT;

    CREATE TABLE note_versions (
      note     INTEGER NOT NULL,
      version  INTEGER NOT NULL,
      text_seq INTEGER NOT NULL,
      editor   INTEGER,
      at       INTEGER NOT NULL,
      PRIMARY KEY (note, version)
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE votes (
      id        INTEGER PRIMARY KEY,
      note      INTEGER NOT NULL,
      voter     TEXT NOT NULL,
      direction TEXT NOT NULL,
      cast_at   INTEGER NOT NULL,
      voided    INTEGER NOT NULL DEFAULT 0
    ) STRICT;
    -- None by note, which would cost each vote another page: its events lead to them.
    CREATE INDEX votes_by_voter ON votes (voter, note);

    -- A credential, so not derived: the hash of the secret that an author's browser keeps.
    CREATE TABLE note_secrets (
      hash TEXT PRIMARY KEY,
      note INTEGER NOT NULL
    ) STRICT, WITHOUT ROWID;

    -- A cache of erasable content, filled when a version is first shown.
    CREATE TABLE note_html (
      text_seq INTEGER PRIMARY KEY,
      renderer INTEGER NOT NULL,
      html     TEXT NOT NULL
    ) STRICT;
    CREATE TRIGGER note_html_follows_text AFTER DELETE ON contents WHEN OLD.field = 'text'
    BEGIN DELETE FROM note_html WHERE text_seq = OLD.seq; END;
  `,
};
