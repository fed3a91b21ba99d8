import { isPrivatePage } from "../groups/group.ts";
import type { Database } from "../ledger/database.ts";
import { currentKey } from "../notes/places.ts";
import { isoTime } from "../system/time.ts";
import type { FeedbackReason } from "../writers/feedback.ts";
import { type ExportedFeedback, FEEDBACK_FORMAT } from "./export-format.ts";

const BATCH_SIZE = 500;

interface Row {
  id: number;
  origin: string;
  page: string;
  privateGroup: number | null;
  at: number;
  helpful: 0 | 1;
  reason: FeedbackReason | null;
  text: string | null;
  replaced: 0 | 1;
  dismissed: 0 | 1;
}

/** All the feedback on pages, without who gave it. */
export function* feedbackLines(db: Database): Generator<string> {
  for (let after = 0; ; ) {
    const rows = db.all<Row>(
      `SELECT id, origin, page, private_group AS privateGroup, at, helpful, reason, value AS text,
              replaced, dismissed
       FROM feedback LEFT JOIN contents ON seq = id AND field = 'details'
       WHERE id > ? AND NOT withdrawn ORDER BY id LIMIT ${BATCH_SIZE}`,
      after,
    );
    for (const row of rows) {
      yield `${JSON.stringify(exported(db, row))}\n`;
      after = row.id;
    }
    if (rows.length < BATCH_SIZE) return;
  }
}

export function countFeedback(db: Database): number {
  return db.value("SELECT count(*) FROM feedback WHERE NOT withdrawn") ?? 0;
}

function exported(db: Database, row: Row): ExportedFeedback {
  const page = currentKey(db, row.page);
  return {
    format: FEEDBACK_FORMAT,
    origin: row.origin,
    page,
    private: row.privateGroup !== null || isPrivatePage(db, page),
    givenAt: isoTime(row.at),
    helpful: row.helpful === 1,
    reason: row.reason,
    text: row.text,
    replaced: row.replaced === 1,
    dismissed: row.dismissed === 1,
  };
}
