import { z } from "zod";
import type { Context } from "../core/context.ts";
import type { Config } from "../instance/settings.ts";
import type { Database } from "../ledger/database.ts";
import { mailboxOf } from "../moderation/mailboxes.ts";
import { DAY } from "../system/time.ts";

export const OUTBOX_SEAL = "outbox";
const KEEP_TRYING_FOR = 3 * DAY;

export type Channel = "mail" | "webhook" | "spam check";

type Values = Record<string, string | number>;

export interface Line {
  name: string;
  values: Values;
  /** Values that are phrases themselves, by their keys. */
  phrases?: Record<string, string>;
}

/** Worded when it is sent, from the phrases `master.mail.TEMPLATE.subject` and `.body`. */
export interface Mail {
  to: string;
  template: string;
  values: Values;
  /** Each is the phrase `master.mail.line.NAME`. Together they fill the body's `{lines}`. */
  lines?: Line[];
  /** The page on which its recipient can stop such mail. */
  unsubscribe?: string;
}

/**
 * A message commits with the command that caused it, and no fault of its server reaches that.
 * `mailbox` is a hash of its recipient: an email address, or a webhook. For a spam check it names the note.
 */
export function enqueue(
  { db, keys, now }: Context,
  channel: Channel,
  message: object,
  {
    mailbox,
    life = KEEP_TRYING_FOR,
    delay = 0,
  }: { mailbox: string; life?: number; delay?: number },
): void {
  const due = now + delay;
  db.run(
    `INSERT INTO outbox (channel, mailbox, message, due_at, expires_at)
     VALUES (:channel, :mailbox, :sealed, :due, :due + :life)`,
    { channel, mailbox, sealed: keys.seal(OUTBOX_SEAL, JSON.stringify(message)), due, life },
  );
}

/** Without a mail server, a mail is only written to the master's folder, and reaches nobody. */
export function canSendMail({ smtp_url }: Config): boolean {
  return smtp_url !== "";
}

export function queueMail(context: Context, mail: Mail, life?: number): void {
  enqueue(context, "mail", mail, { mailbox: mailboxOf(context.keys, mail.to), life });
}

export const channelStatusSchema = z.object({
  waiting: z.int(),
  /** Given up in the last week. */
  failed: z.int(),
  error: z.string().nullable(),
});
export type ChannelStatus = z.infer<typeof channelStatusSchema>;

export function channelStatus(db: Database, channel: Channel): ChannelStatus {
  const value = <Value>(what: string, rest: string): Value | undefined =>
    db.value(`SELECT ${what} FROM outbox WHERE channel = ? AND ${rest}`, channel);
  return {
    waiting: value("count(*)", "due_at NOT NULL") ?? 0,
    failed: value("count(*)", "due_at IS NULL") ?? 0,
    error: value("error", "error NOT NULL ORDER BY id DESC") ?? null,
  };
}
