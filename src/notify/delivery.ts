import { join } from "node:path";
import { createTransport } from "nodemailer";
import type { Translate } from "../bundle/phrases.ts";
import type { Instance } from "../instance/instance.ts";
import { messageOf } from "../refusal.ts";
import { replaceFile } from "../system/files.ts";
import { DAY, isoTime, MINUTE, SECOND } from "../system/time.ts";
import { MAIL_SEAL, type Mail } from "./outbox.ts";

const PATIENCE = 15 * SECOND;
/** While one process sends a message, no other takes it. If that one dies, it is sent after this. */
const LEASE = 2 * MINUTE;
const FIRST_RETRY = 5 * SECOND;
const LONGEST_RETRY = 30 * MINUTE;
const FAILURES_SHOW_FOR = 7 * DAY;

interface Due {
  id: number;
  message: string;
  attempts: number;
  expiresAt: number;
}

/** Sends what is due, oldest first. A message that fails is tried again later, until it expires. */
export async function deliverMail(
  instance: Instance,
  translate: () => Translate,
  signal?: AbortSignal,
): Promise<void> {
  const { ledger, clock, warn } = instance;
  const write = (sql: string, ...values: unknown[]): Promise<number> =>
    ledger.write(({ db }) => db.run(sql, ...values), { actor: null });

  while (!signal?.aborted) {
    const now = clock();
    const due = ledger.db.get<Due>(
      "SELECT id, message, attempts, expires_at AS expiresAt FROM outbox WHERE due_at <= ? ORDER BY due_at",
      now,
    );
    if (!due) break;
    const { id, attempts, expiresAt } = due;
    if (now > expiresAt) {
      await write(
        "UPDATE outbox SET due_at = NULL, message = '', error = coalesce(error, 'it expired unsent') WHERE id = ?",
        id,
      );
    } else if (
      await write("UPDATE outbox SET due_at = ? WHERE id = ? AND due_at <= ?", now + LEASE, id, now)
    ) {
      try {
        await send(instance, translate(), due);
        await write("DELETE FROM outbox WHERE id = ?", id);
      } catch (error) {
        // Servers quote the recipient, who must not turn up in a log.
        const cause = messageOf(error).replace(/[^\s<>]+@[^\s<>]+/g, "…");
        if (attempts === 0) warn(`A mail could not be sent, and will be tried again: ${cause}`);
        const retry = clock() + Math.min(FIRST_RETRY * 2 ** attempts, LONGEST_RETRY);
        await write(
          "UPDATE outbox SET attempts = attempts + 1, error = ?, due_at = ? WHERE id = ?",
          cause,
          retry,
          id,
        );
      }
    }
  }
  const oldFailures = "FROM outbox WHERE due_at IS NULL AND expires_at < ?";
  const cutOff = clock() - FAILURES_SHOW_FOR;
  if (ledger.db.value(`SELECT 1 ${oldFailures}`, cutOff))
    await write(`DELETE ${oldFailures}`, cutOff);
}

async function send(
  { config, keys, layout, clock }: Instance,
  t: Translate,
  due: Due,
): Promise<void> {
  const { smtp_url, mail_from, url, title } = config();
  const opened = keys.unseal(MAIL_SEAL, due.message);
  if (opened === undefined) throw new Error("it was sealed with another key");
  const { to, template, values }: Mail = JSON.parse(opened);
  const message = {
    from: mail_from || { name: title, address: `notes@${new URL(url).hostname}` },
    to: { name: "", address: to },
    subject: t(`master.mail.${template}.subject`, { ...values, title }),
    text: t(`master.mail.${template}.body`, { ...values, title }),
    headers: { "auto-submitted": "auto-generated" },
  };
  if (smtp_url === "") {
    // For a person to read, so not in MIME's encodings, which would break a link over two lines.
    const name = `${isoTime(clock()).replaceAll(":", "-")}-${due.id}.txt`;
    const text = `To: ${to}\nSubject: ${message.subject}\n\n${message.text}\n`;
    await replaceFile(join(layout.mail, name), text, { mode: 0o600 });
    return;
  }
  const patience = {
    connectionTimeout: PATIENCE,
    greetingTimeout: PATIENCE,
    socketTimeout: PATIENCE,
  };
  await createTransport({ url: smtp_url, ...patience }).sendMail(message);
}
