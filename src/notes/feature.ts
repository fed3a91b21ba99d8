import type { Database } from "../ledger/database.ts";
import type { Feature } from "../ledger/feature.ts";
import { pageMoved } from "./move-pages.ts";
import { notePosted } from "./post.ts";
import { pageReactions } from "./reactions.ts";
import { statusEvents } from "./status.ts";
import { noteEdited } from "./versions.ts";
import { voteCast } from "./votes.ts";

export const notesFeature: Feature = {
  events: [notePosted, noteEdited, voteCast, pageMoved, ...statusEvents],
  reactions: pageReactions,
  derivedTables: ["notes", "note_ids", "note_versions", "votes", "page_aliases"],
  migrations: [
    {
      version: 3,
      sql: `
        CREATE TABLE notes (
          id         INTEGER PRIMARY KEY,
          page       TEXT NOT NULL,
          reply_to   INTEGER,
          depth      INTEGER NOT NULL,
          account    INTEGER,
          posted_at  INTEGER NOT NULL,
          posted_seq INTEGER NOT NULL,
          -- Two facts, so that restoring a note that was never approved leaves it pending.
          approved   INTEGER NOT NULL,
          removed    INTEGER NOT NULL,
          status     TEXT GENERATED ALWAYS AS (
            CASE WHEN removed THEN 'removed' WHEN approved THEN 'visible' ELSE 'pending' END
          ),
          pinned     INTEGER NOT NULL DEFAULT 0,
          version    INTEGER NOT NULL DEFAULT 1,
          text_seq   INTEGER NOT NULL,
          markup     TEXT NOT NULL,
          edited_at  INTEGER,
          up         INTEGER NOT NULL,
          down       INTEGER NOT NULL
        ) STRICT;
        CREATE INDEX notes_by_page ON notes (page);
        CREATE INDEX notes_by_account ON notes (account) WHERE account NOT NULL;
        CREATE INDEX notes_by_status ON notes (status, posted_at);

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
          cast_at   INTEGER NOT NULL
        ) STRICT;
        CREATE INDEX votes_by_note ON votes (note, voter);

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
      `,
    },
    {
      version: 7,
      sql: `
        CREATE TABLE page_aliases (
          page   TEXT PRIMARY KEY,
          target TEXT NOT NULL
        ) STRICT, WITHOUT ROWID;
        CREATE INDEX page_aliases_by_target ON page_aliases (target);
      `,
    },
  ],
};

/** Has every note rendered anew. A replay cannot check this cache, so `rebuild` empties it. */
export function forgetHtml(db: Database): void {
  db.run("DELETE FROM note_html");
}
