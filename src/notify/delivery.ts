import type { Instance } from "../instance/instance.ts";
import { messageOf } from "../refusal.ts";
import { DAY, MINUTE, SECOND } from "../system/time.ts";
import { type Channel, OUTBOX_SEAL } from "./outbox.ts";

/** While one process sends a message, no other takes it. If that one dies, it is sent after this. */
const LEASE = 2 * MINUTE;
const FIRST_RETRY = 5 * SECOND;
const LONGEST_RETRY = 30 * MINUTE;
const FAILURES_SHOW_FOR = 7 * DAY;

export const SEND_PATIENCE = 15 * SECOND;

export type Send = (message: string, id: number) => Promise<void>;

interface Due {
  id: number;
  message: string;
  attempts: number;
  expiresAt: number;
}

/** Sends what is due, oldest first. A message that fails is tried again later, until it expires. */
export async function deliver(
  instance: Instance,
  channel: Channel,
  send: Send,
  signal?: AbortSignal,
): Promise<void> {
  const { ledger, clock, keys, warn } = instance;
  const write = (sql: string, ...values: unknown[]): Promise<number> =>
    ledger.write(({ db }) => db.run(sql, ...values), { actor: null });

  async function attempt({ id, message, attempts }: Due): Promise<void> {
    try {
      const opened = keys.unseal(OUTBOX_SEAL, message);
      if (opened === undefined) throw new Error("it was sealed with another key");
      await send(opened, id);
      await write("DELETE FROM outbox WHERE id = ?", id);
    } catch (error) {
      // Servers quote the recipient, who must not turn up in a log.
      const cause = messageOf(error).replace(/[^\s<>]+@[^\s<>]+/g, "…");
      if (attempts === 0) warn(`A ${channel} could not be sent, and will be tried again: ${cause}`);
      const retry = clock() + Math.min(FIRST_RETRY * 2 ** attempts, LONGEST_RETRY);
      await write(
        "UPDATE outbox SET attempts = attempts + 1, error = ?, due_at = ? WHERE id = ?",
        cause,
        retry,
        id,
      );
    }
  }

  while (!signal?.aborted) {
    const now = clock();
    const due = ledger.db.get<Due>(
      `SELECT id, message, attempts, expires_at AS expiresAt FROM outbox
       WHERE channel = ? AND due_at <= ? ORDER BY due_at`,
      channel,
      now,
    );
    if (!due) break;
    if (now > due.expiresAt) {
      await write(
        `UPDATE outbox SET due_at = NULL, message = '', error = coalesce(error, 'it expired unsent')
         WHERE id = ?`,
        due.id,
      );
      continue;
    }
    const lease = "UPDATE outbox SET due_at = ? WHERE id = ? AND due_at <= ?";
    if (await write(lease, now + LEASE, due.id, now)) await attempt(due);
  }

  const oldFailures = "FROM outbox WHERE channel = ? AND due_at IS NULL AND expires_at < ?";
  const values = [channel, clock() - FAILURES_SHOW_FOR];
  if (ledger.db.value(`SELECT 1 ${oldFailures}`, ...values))
    await write(`DELETE ${oldFailures}`, ...values);
}
