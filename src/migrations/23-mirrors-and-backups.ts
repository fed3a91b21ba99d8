import type { Migration } from "../ledger/schema.ts";

export const mirrorsAndBackups: Migration = {
  version: 23,
  derivedTables: [],
  sql: `
    -- What was last seen of each mirror, which is known by the hash of its URL.
    CREATE TABLE mirror_looks (
      mirror TEXT PRIMARY KEY,
      -- JSON.
      look   TEXT NOT NULL,
      -- 1 from when the owners are told of its trouble until they are told that it is over.
      told   INTEGER NOT NULL DEFAULT 0
    ) STRICT;

    -- The revision up to which a remote's files have every removal, and its history every erasure.
    ALTER TABLE remote_pushes ADD COLUMN files_revision INTEGER;
    ALTER TABLE remote_pushes ADD COLUMN history_revision INTEGER;

    -- The last backup that the command wrote into each folder.
    CREATE TABLE backups_by_command (
      folder TEXT PRIMARY KEY,
      file   TEXT NOT NULL,
      at     INTEGER NOT NULL
    ) STRICT;
  `,
};
