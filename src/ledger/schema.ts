import { Refusal } from "../refusal.ts";
import type { Database } from "./database.ts";
import { contentErased } from "./erasure.ts";
import type { EventType, Feature, Migration, Reaction } from "./feature.ts";

const core: Feature = {
  events: [contentErased],
  derivedTables: ["pages", "page_changes", "history_spoilt", "erasures"],
  migrations: [
    {
      version: 1,
      sql: `
        CREATE TABLE events (
          seq    INTEGER PRIMARY KEY,
          at     INTEGER NOT NULL,
          actor  INTEGER,
          action INTEGER NOT NULL,
          type   TEXT NOT NULL,
          data   TEXT NOT NULL,
          seals  TEXT NOT NULL,
          hash   TEXT NOT NULL
        ) STRICT;

        CREATE TRIGGER events_refuse_update BEFORE UPDATE ON events
        BEGIN SELECT RAISE(ABORT, 'the ledger is write-once'); END;

        CREATE TRIGGER events_refuse_delete BEFORE DELETE ON events
        BEGIN SELECT RAISE(ABORT, 'the ledger is write-once'); END;

        -- INSERT OR REPLACE deletes without firing the trigger above.
        CREATE TRIGGER events_only_append BEFORE INSERT ON events
        WHEN NEW.seq IS NOT (SELECT coalesce(max(seq), 0) + 1 FROM events)
        BEGIN SELECT RAISE(ABORT, 'the ledger is write-once'); END;

        CREATE TABLE contents (
          seq   INTEGER NOT NULL,
          field TEXT NOT NULL,
          salt  BLOB NOT NULL,
          value TEXT NOT NULL,
          PRIMARY KEY (seq, field)
        ) STRICT;

        CREATE TABLE erasures (
          seq   INTEGER NOT NULL,
          field TEXT NOT NULL,
          PRIMARY KEY (seq, field)
        ) STRICT, WITHOUT ROWID;

        CREATE TABLE pages (page TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;

        -- In the ledger's order, so that all the changes of a commit go to the table's end.
        CREATE TABLE page_changes (
          seq  INTEGER NOT NULL,
          page TEXT NOT NULL,
          PRIMARY KEY (seq, page)
        ) STRICT, WITHOUT ROWID;

        CREATE TABLE history_spoilt (seq INTEGER PRIMARY KEY) STRICT;
      `,
    },
  ],
};

/** The ledger's own tables and those of all features, as one whole. */
export interface Schema {
  migrations: Migration[];
  eventTypes: Map<string, EventType>;
  derivedTables: string[];
  beforeCommit(db: Database): void;
}

export function combineFeatures(features: Feature[]): Schema {
  const all = [core, ...features];
  const migrations = all.flatMap((each) => each.migrations).sort((a, b) => a.version - b.version);
  if (migrations.some((migration, index) => migration.version !== index + 1)) {
    throw new Error("migrations must be numbered from 1, each number once");
  }
  const reactions = all.flatMap((each) => each.reactions ?? []);
  const withReactions = (type: EventType): EventType => {
    const around = (side: Reaction["when"]): Reaction[] =>
      reactions.filter(({ event, when }) => event === type.name && when === side);
    const steps = [...around("before"), type, ...around("after")];
    const derive: EventType["derive"] = (db, data, header) => {
      for (const step of steps) step.derive(db, data, header);
    };
    return { ...type, derive };
  };
  return {
    migrations,
    eventTypes: new Map(
      all.flatMap((each) => each.events).map((type) => [type.name, withReactions(type)]),
    ),
    derivedTables: all.flatMap((each) => each.derivedTables),
    beforeCommit(db) {
      for (const each of all) each.beforeCommit?.(db);
    },
  };
}

/** The migrations that the database lacks. Only reads, so a newer database is left as it is. */
export function pendingMigrations(db: Database, { migrations }: Schema): Migration[] {
  const version = db.value<number>("PRAGMA user_version") ?? 0;
  if (version > migrations.length) {
    throw new Refusal(
      "newer_format",
      `${db.path} is from a newer release of mirrornotes (database version ${version}; this ` +
        `release reads up to ${migrations.length}). It was not changed. Upgrade mirrornotes.`,
    );
  }
  return migrations.slice(version);
}

/** Applies all pending migrations, or none. */
export function migrate(db: Database, schema: Schema): void {
  if (pendingMigrations(db, schema).length === 0) return;
  db.run("BEGIN IMMEDIATE");
  try {
    // Asked again under the lock: another process may have migrated meanwhile.
    for (const { version, sql } of pendingMigrations(db, schema)) {
      db.exec(sql);
      db.exec(`PRAGMA user_version = ${version}`);
    }
    db.run("COMMIT");
  } finally {
    if (db.inTransaction) db.run("ROLLBACK");
  }
}
