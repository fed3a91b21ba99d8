import { Refusal } from "../refusal.ts";
import type { Database } from "./database.ts";
import type { DeriveHook, EventType } from "./events.ts";

/** One step in the life of the database's tables. */
export interface Migration {
  version: number;
  /** Those of its new tables that events derive, which `verify` compares and `rebuild` repairs. */
  derivedTables: string[];
  sql: string;
}

/** All that a ledger needs to know of the features above it. */
export interface Schema {
  migrations: Migration[];
  eventTypes: Map<string, EventType>;
  derivedTables: string[];
  /** Brings a cache of erasable content up to date, once for all the writes that share a commit. */
  beforeCommit(db: Database): void;
}

interface SchemaParts extends Pick<Schema, "migrations" | "beforeCommit"> {
  events: EventType[];
  hooks: DeriveHook[];
}

export function buildSchema({ migrations, events, hooks, beforeCommit }: SchemaParts): Schema {
  if (migrations.some((migration, index) => migration.version !== index + 1)) {
    throw new Error("migrations must be numbered from 1, each number once");
  }
  const withHooks = (type: EventType): EventType => {
    const around = (side: DeriveHook["when"]): DeriveHook[] =>
      hooks.filter(({ event, when }) => event === type.name && when === side);
    const steps = [...around("before"), type, ...around("after")];
    const derive: EventType["derive"] = (db, data, header) => {
      for (const step of steps) step.derive(db, data, header);
    };
    return { ...type, derive };
  };
  return {
    migrations,
    eventTypes: new Map(events.map((type) => [type.name, withHooks(type)])),
    derivedTables: migrations.flatMap(({ derivedTables }) => derivedTables),
    beforeCommit,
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
