import { join } from "node:path";
import { createTransport } from "nodemailer";
import type { Translate } from "../bundle/phrases.ts";
import type { Instance } from "../instance/instance.ts";
import { mailboxOf } from "../moderation/mailboxes.ts";
import { replaceFile } from "../system/files.ts";
import { isoTime } from "../system/time.ts";
import { deliver, SEND_PATIENCE } from "./delivery.ts";
import type { Line, Mail } from "./outbox.ts";

export function deliverMail(
  instance: Instance,
  translate: () => Translate,
  signal?: AbortSignal,
): Promise<void> {
  return deliver(
    instance,
    "mail",
    (message, id) => send(instance, translate(), JSON.parse(message), id),
    signal,
  );
}

export function transportTo(url: string): ReturnType<typeof createTransport> {
  return createTransport({
    url,
    connectionTimeout: SEND_PATIENCE,
    greetingTimeout: SEND_PATIENCE,
    socketTimeout: SEND_PATIENCE,
  });
}

function worded(t: Translate, title: string, mail: Mail): { subject: string; text: string } {
  const { template, unsubscribe } = mail;
  const wordLine = ({ name, values, phrases = {} }: Line): string => {
    const inner = Object.entries(phrases).map(([slot, key]) => [slot, t(key)]);
    return t(`master.mail.line.${name}`, { ...values, ...Object.fromEntries(inner) });
  };
  const lines = mail.lines?.map(wordLine).join("\n") ?? "";
  const values = { ...mail.values, title, lines };
  const footer = unsubscribe ? `\n\n${t("master.mail.unsubscribe", { link: unsubscribe })}` : "";
  return {
    subject: t(`master.mail.${template}.subject`, values),
    text: t(`master.mail.${template}.body`, values).trimEnd() + footer,
  };
}

async function send(
  { config, keys, layout, clock }: Instance,
  t: Translate,
  mail: Mail,
  id: number,
): Promise<void> {
  const { smtp_url, mail_from, url, title } = config();
  const { to, unsubscribe } = mail;
  const { subject, text } = worded(t, title, mail);

  if (smtp_url === "") {
    // For a person to read, so not in MIME's encodings, which would break a link over two lines.
    // An erasure finds the file by the end of its name.
    const name = `${isoTime(clock()).replaceAll(":", "-")}-${id}-${mailboxOf(keys, to)}.txt`;
    await replaceFile(join(layout.mail, name), `To: ${to}\nSubject: ${subject}\n\n${text}\n`, {
      mode: 0o600,
    });
    return;
  }

  await transportTo(smtp_url).sendMail({
    from: mail_from || { name: title, address: `notes@${new URL(url).hostname}` },
    to: { name: "", address: to },
    subject,
    text,
    headers: {
      "auto-submitted": "auto-generated",
      ...(unsubscribe && {
        "list-unsubscribe": `<${unsubscribe}>`,
        "list-unsubscribe-post": "List-Unsubscribe=One-Click",
      }),
    },
  });
}
