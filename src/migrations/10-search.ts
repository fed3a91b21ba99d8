import type { Migration } from "../ledger/schema.ts";

export const search: Migration = {
  version: 10,
  derivedTables: [],
  sql: `
    -- A cache of erasable content: the current text and author of each note, by its id.
    -- Its marks are the domains that it names, and its words as they are rendered, where
    -- that differs.
    CREATE VIRTUAL TABLE note_search USING fts5(
      text, author, marks, content = '', contentless_delete = 1,
      tokenize = "ascii tokenchars '!""#$%&''()*+,-./:;<=>?@[\\]^_\`{|}~'"
    );
    -- The same for notes with the same words. Every new note looks here.
    CREATE TABLE note_fingerprints (note INTEGER PRIMARY KEY, fingerprint TEXT) STRICT;
    CREATE INDEX note_fingerprints_by_value ON note_fingerprints (fingerprint);
    CREATE TABLE note_search_progress (text_seq INTEGER NOT NULL) STRICT;
    INSERT INTO note_search_progress VALUES (0);
  `,
};
