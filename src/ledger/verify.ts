import { isCorruption, messageOf, Refusal } from "../refusal.ts";
import { noProgress, type Progress } from "../system/progress.ts";
import { eventHash, eventsBetween, latestRevision, type StoredEvent, sealOf } from "./chain.ts";
import type { Database } from "./database.ts";
import type { Ledger, Snapshot } from "./ledger.ts";
import { copyTable, firstDifference, missingObjects, replayEvent, withReplica } from "./replay.ts";
import type { Schema } from "./schema.ts";

const MAX_PROBLEMS = 20;

interface Findings {
  revision: number;
  /** Harm to the record itself, which only a copy can undo. */
  damage: string[];
  /** What differs from a replay, by table, index or trigger. `rebuild` mends these. */
  drift: Map<string, string>;
}

export interface Verdict {
  ok: boolean;
  revision: number;
  problems: string[];
  /** Whether `rebuild` would mend all of the problems. */
  repairable: boolean;
}

/** Checks SQLite's integrity, the hash chain, the contents, and the tables against a replay. */
export function verifyLedger(ledger: Ledger, progress: Progress = noProgress): Promise<Verdict> {
  return withReplica(ledger.schema, async (replica) => {
    const { revision, damage, drift } = await examine(ledger, replica, progress);
    const problems = [...damage, ...drift.values()];
    const ok = problems.length === 0;
    return { ok, revision, problems, repairable: !ok && damage.length === 0 };
  });
}

/**
 * Makes the derived tables equal to a replay, and returns the names of what it mended. The replay
 * runs on a snapshot, so the write lock is held only to copy tables.
 */
export function rebuildLedger(ledger: Ledger, progress: Progress = noProgress): Promise<string[]> {
  const { schema } = ledger;
  return withReplica(schema, async (replica) => {
    const { revision, damage, drift } = await examine(ledger, replica, progress);
    if (damage.length > 0) {
      throw new Refusal(
        "damaged",
        `The ledger itself is damaged, so nothing was rebuilt from it. ${damage[0]} Put a backup in its place with: mirrornotes restore FILE`,
      );
    }
    const mend = (db: Database) => {
      const arrived = [...eventsBetween(db, revision, latestRevision(db).number)];
      for (const event of arrived) replayEvent(replica, schema, event);
      for (const { sql } of missingObjects(db, replica)) db.exec(sql);
      // Events that arrived meanwhile, or the triggers of a table that is copied, may reach any later one.
      let spread = arrived.length > 0;
      for (const table of schema.derivedTables) {
        spread ||= drift.has(table);
        if (spread) copyTable(replica, db, table);
      }
    };
    if (drift.size > 0) await ledger.write(({ db }) => mend(db), { actor: null, alone: true });
    return [...drift.keys()];
  });
}

function examine(ledger: Ledger, replica: Database, progress: Progress): Promise<Findings> {
  return ledger.withSnapshot(async (snapshot) => {
    const findings: Findings = { revision: snapshot.revision.number, damage: [], drift: new Map() };
    try {
      findings.damage = integrityProblems(snapshot.db);
      if (findings.damage.length > 0) return findings;
      findings.damage = checkAndReplay(snapshot, replica, ledger.schema, progress);
      if (findings.damage.length > 0) return findings;
      findings.drift = findDrift(snapshot.db, replica, ledger.schema);
    } catch (error) {
      if (!isCorruption(error)) throw error;
      findings.damage.push(`SQLite reports: ${messageOf(error)}.`);
    }
    return findings;
  });
}

function integrityProblems(db: Database): string[] {
  return db
    .column<string>(`PRAGMA integrity_check(${MAX_PROBLEMS})`)
    .filter((report) => report !== "ok")
    .map((report) => `SQLite reports: ${report}.`);
}

function checkAndReplay(
  { db, revision }: Snapshot,
  replica: Database,
  schema: Schema,
  progress: Progress,
): string[] {
  const problems: string[] = [];
  let previousHash = "";
  for (const event of eventsBetween(db, 0, revision.number)) {
    if (eventHash(previousHash, event) !== event.hash) {
      return [...problems, `The hash chain breaks at event ${event.seq}.`];
    }
    previousHash = event.hash;
    if (problems.length < MAX_PROBLEMS) problems.push(...contentProblems(db, event));
    replayEvent(replica, schema, event);
    progress("Replaying events", event.seq, revision.number);
  }
  const lastContent = db.value<number | null>("SELECT max(seq) FROM contents") ?? 0;
  if (lastContent > revision.number) {
    problems.push(`The ledger ends at event ${revision.number}, but once reached ${lastContent}.`);
  }
  return problems;
}

function contentProblems(db: Database, { seq, seals }: StoredEvent): string[] {
  const sealed = new Map<string, unknown>(Object.entries(JSON.parse(seals)));
  const stored = db.all<{ field: string; salt: Buffer; value: string }>(
    "SELECT field, salt, value FROM contents WHERE seq = ?",
    seq,
  );
  const changed = stored
    .filter(({ field, salt, value }) => sealed.get(field) !== sealOf(salt, value))
    .map(({ field }) => `The ${field} of event ${seq} has been changed.`);
  const isErased = (field: string): boolean =>
    db.value("SELECT 1 FROM erasures WHERE seq = ? AND field = ?", seq, field) === 1;
  const missing = [...sealed.keys()]
    .filter((field) => !stored.some((content) => content.field === field))
    .filter((field) => !isErased(field))
    .map((field) => `The ${field} of event ${seq} is missing.`);
  return [...changed, ...missing];
}

function findDrift(live: Database, replica: Database, schema: Schema): Map<string, string> {
  const drift = new Map<string, string>();
  for (const { type, name } of missingObjects(live, replica)) {
    drift.set(name, `The ${type} ${name} is missing.`);
  }
  for (const table of schema.derivedTables.filter((name) => !drift.has(name))) {
    const difference = firstDifference(live, replica, table);
    if (difference) drift.set(table, `The table ${table} differs from a replay: ${difference}.`);
  }
  return drift;
}
