import type { Context } from "../access/context.ts";
import type { Database } from "../ledger/database.ts";
import type { Feature } from "../ledger/feature.ts";
import { DAY } from "../system/time.ts";

export const MAIL_SEAL = "mail";
const KEEP_TRYING_FOR = 3 * DAY;

export const outboxFeature: Feature = {
  events: [],
  derivedTables: [],
  migrations: [
    {
      version: 9,
      sql: `
        -- A work queue. A message is sealed, because it can hold a sign-in link, and goes once sent.
        CREATE TABLE outbox (
          id         INTEGER PRIMARY KEY AUTOINCREMENT,
          message    TEXT NOT NULL,
          attempts   INTEGER NOT NULL DEFAULT 0,
          error      TEXT,
          -- Null once it is given up.
          due_at     INTEGER,
          expires_at INTEGER NOT NULL
        ) STRICT;
        CREATE INDEX outbox_by_due ON outbox (due_at);
      `,
    },
  ],
};

/** Worded when it is sent, from the phrases `master.mail.TEMPLATE.subject` and `.body`. */
export interface Mail {
  to: string;
  template: string;
  values: Record<string, string | number>;
}

/** The mail commits with the command that caused it, and no fault of the mail server reaches it. */
export function queueMail({ db, keys, now }: Context, mail: Mail, life = KEEP_TRYING_FOR): void {
  const message = keys.seal(MAIL_SEAL, JSON.stringify(mail));
  db.run(
    "INSERT INTO outbox (message, due_at, expires_at) VALUES (?, ?, ?)",
    message,
    now,
    now + life,
  );
}

export interface MailStatus {
  waiting: number;
  /** Given up in the last week. */
  failed: number;
  error: string | null;
}

export function mailStatus(db: Database): MailStatus {
  return {
    waiting: db.value("SELECT count(*) FROM outbox WHERE due_at NOT NULL") ?? 0,
    failed: db.value("SELECT count(*) FROM outbox WHERE due_at IS NULL") ?? 0,
    error: db.value("SELECT error FROM outbox WHERE error NOT NULL ORDER BY id DESC") ?? null,
  };
}
