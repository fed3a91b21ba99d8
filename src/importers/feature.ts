import { z } from "zod";
import { defineEvent, type Feature } from "../ledger/feature.ts";
import { insertNote, markupSchema, reserveNoteIds, statusSchema } from "../notes/note.ts";
import { currentKey } from "../notes/places.ts";

/** Sets aside the ids that the import will keep, so that a note posted meanwhile takes none. */
export const importStarted = defineEvent(
  "import.started",
  z.object({ highestId: z.int() }),
  (db, { highestId }) => reserveNoteIds(db, highestId),
);

/** Erasable: `text`, `name`. The votes are totals: nobody knows who cast them. */
export const noteImported = defineEvent(
  "note.imported",
  z.object({
    id: z.int(),
    page: z.string(),
    replyTo: z.int().nullable(),
    postedAt: z.int(),
    markup: markupSchema,
    status: statusSchema,
    up: z.int(),
    down: z.int(),
    origin: z.string(),
  }),
  (db, data, header) => {
    insertNote(db, { ...data, page: currentKey(db, data.page), account: null }, header);
    db.run("INSERT INTO imported_notes VALUES (:origin, :id, :page)", data);
  },
);

export const importsFeature: Feature = {
  events: [importStarted, noteImported],
  derivedTables: ["imported_notes"],
  migrations: [
    {
      version: 5,
      sql: `
        CREATE TABLE imported_notes (
          origin TEXT NOT NULL,
          note   INTEGER NOT NULL,
          -- Where the note arrived, wherever it has moved since.
          page   TEXT NOT NULL,
          PRIMARY KEY (origin, note)
        ) STRICT, WITHOUT ROWID;
      `,
    },
  ],
};
