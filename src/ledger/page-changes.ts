import type { Database } from "./database.ts";

// For each page, the last event that changed what readers see. A page is stale for whoever last
// looked at an earlier revision, so no queue of stale pages has to be kept in step with git.

export function markPageChanged(db: Database, page: string, seq: number): void {
  db.run(
    "INSERT INTO page_changes VALUES (?, ?) ON CONFLICT DO UPDATE SET seq = excluded.seq",
    page,
    seq,
  );
}

export function pagesChangedSince(db: Database, revision: number): string[] {
  return db.column("SELECT page FROM page_changes WHERE seq > ? ORDER BY seq, page", revision);
}

export function countPagesChangedSince(db: Database, revision: number): number {
  return db.value("SELECT count(*) FROM page_changes WHERE seq > ?", revision) ?? 0;
}

/** Something that was published must now be unknown, so the next publish restarts the history. */
export function markHistorySpoilt(db: Database, seq: number): void {
  db.run("INSERT OR IGNORE INTO history_spoilt VALUES (?)", seq);
}

export function isHistorySpoiltSince(db: Database, revision: number): boolean {
  return db.value("SELECT 1 FROM history_spoilt WHERE seq > ?", revision) === 1;
}
