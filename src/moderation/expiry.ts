import type { Context } from "../access/context.ts";
import { DAY } from "../system/time.ts";

const BATCH_SIZE = 1000;

/** Erases some of the addresses that have been kept long enough. Gives false once none is left. */
export function expireAddresses(context: Context): boolean {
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
