import type { Context } from "../core/context.ts";
import { noteAttached } from "../notes/attachments/attachment-list.ts";
import { DAY } from "../system/time.ts";

const BATCH_SIZE = 1000;

/** Erases some of the IP addresses that have been kept long enough. Gives false once none is left. */
export function expireIps(context: Context): boolean {
  const { db, now, config } = context;
  const before = now - config.keep_addresses_days * DAY;
  db.run("DELETE FROM networks WHERE seen_at <= ?", before);
  const erased = context.erase(
    `rowid IN (
       SELECT rowid FROM (
         SELECT rowid, seq FROM contents INDEXED BY contents_by_address WHERE field = 'address'
         UNION ALL
         SELECT contents.rowid, seq FROM blocks CROSS JOIN contents ON seq = id AND field = 'blocked'
         WHERE NOT active
         UNION ALL
         SELECT contents.rowid, seq FROM cases CROSS JOIN contents ON seq = id AND field = 'evidence'
         WHERE NOT stands
       ) AS kept
       WHERE (SELECT at FROM events WHERE seq = kept.seq) <= ? LIMIT ${BATCH_SIZE}
     )`,
    before,
  );
  return erased === BATCH_SIZE;
}

const UPLOAD_LIFE = DAY;

/** Erases the files that nobody has attached to a note within a day of their last upload. */
export function expireUploads(context: Context): void {
  const { db, now } = context;
  const due = db.column<number>(
    "SELECT file FROM uploads GROUP BY file HAVING max(at) <= ?",
    now - UPLOAD_LIFE,
  );
  if (due.length === 0) return;
  const values = { due: JSON.stringify(due), attached: noteAttached.name };
  db.run("DELETE FROM uploads WHERE file IN (SELECT value FROM json_each(?))", values.due);
  // A file that was taken off its note stays, for an undo.
  context.erase(
    `seq IN (
       SELECT value FROM json_each(:due)
       EXCEPT
       SELECT files.value FROM events, json_each(data, '$.files') AS files WHERE events.type = :attached
     )`,
    values,
  );
}
