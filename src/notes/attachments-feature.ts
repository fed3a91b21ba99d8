import { accountErased, groupSaved } from "../access/events.ts";
import { type Feature, type Reaction, reactTo } from "../ledger/feature.ts";
import { markFilesChanged, noteAttached } from "./attachments.ts";
import { fileUploaded } from "./files.ts";
import { noteMoved } from "./move-note.ts";
import { pageMoved } from "./move-pages.ts";
import { markNotesChanged } from "./places.ts";
import { HELD, REMOVED } from "./status.ts";

const reactions: Reaction[] = [
  ...[HELD.on, HELD.off, REMOVED.on, REMOVED.off].map((type) =>
    reactTo(type, (db, { id }, { seq }) => markFilesChanged(db, "note = ?", id, seq)),
  ),
  // Any of these may make a page private, or public.
  ...[groupSaved, pageMoved, noteMoved].map((type) =>
    reactTo<unknown>(type, (db, _data, { seq }) => markFilesChanged(db, "?", 1, seq)),
  ),
  reactTo(accountErased, (db, { id }, { seq }) => {
    const pages = db.column<string>(
      "SELECT page FROM files JOIN attachments ON file = files.id JOIN notes ON notes.id = note WHERE uploader = ?",
      id,
    );
    for (const page of pages) markNotesChanged(db, page, seq);
  }),
];

export const attachmentsFeature: Feature = {
  events: [fileUploaded, noteAttached],
  reactions,
  derivedTables: ["files", "attachments", "file_changes"],
  migrations: [
    {
      version: 12,
      sql: `
        CREATE TABLE files (
          id        INTEGER PRIMARY KEY,
          uploader  INTEGER NOT NULL,
          at        INTEGER NOT NULL,
          extension TEXT NOT NULL,
          bytes     INTEGER NOT NULL,
          width     INTEGER,
          height    INTEGER
        ) STRICT;
        CREATE INDEX contents_by_hash ON contents (value) WHERE field = 'hash';

        CREATE TABLE attachments (
          note     INTEGER NOT NULL,
          position INTEGER NOT NULL,
          file     INTEGER NOT NULL,
          seq      INTEGER NOT NULL,
          PRIMARY KEY (note, position)
        ) STRICT, WITHOUT ROWID;
        CREATE INDEX attachments_by_file ON attachments (file);

        -- For each file, the last event that may have made it public, or no longer so.
        CREATE TABLE file_changes (file INTEGER PRIMARY KEY, seq INTEGER NOT NULL) STRICT;
        CREATE INDEX file_changes_by_seq ON file_changes (seq);
      `,
    },
    {
      version: 15,
      sql: `
        -- A work queue: the recent uploads, and the mirror that each came through, if any.
        CREATE TABLE uploads (
          file   INTEGER NOT NULL,
          mirror TEXT NOT NULL,
          at     INTEGER NOT NULL,
          PRIMARY KEY (file, mirror)
        ) STRICT, WITHOUT ROWID;
        INSERT INTO uploads SELECT id, '', at FROM files;
      `,
    },
  ],
};
