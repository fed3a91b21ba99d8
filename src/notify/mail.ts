import { join } from "node:path";
import { domainToASCII } from "node:url";
import addressparser from "nodemailer/lib/addressparser";
import type { Translate } from "../bundle/phrases.ts";
import type { Instance } from "../instance/instance.ts";
import type { Config } from "../instance/settings.ts";
import { mailboxOf } from "../moderation/mailboxes.ts";
import { replaceFile } from "../system/files.ts";
import { isoTime } from "../system/time.ts";
import { deliver, type Outgoing } from "./delivery.ts";
import { destinationKey, recorded } from "./last-delivery.ts";
import type { Line, Mail } from "./outbox.ts";
import { sendBySmtp } from "./smtp.ts";

/** Microsoft 365 takes no more connections from one sender than this. */
const CONNECTIONS = 3;

export function deliverMail(
  instance: Instance,
  translate: () => Translate,
  signal?: AbortSignal,
): Promise<void> {
  async function send(outgoing: Outgoing): Promise<void> {
    await sendMail(instance, translate(), JSON.parse(outgoing.message), outgoing);
  }
  return deliver(instance, { channel: "mail", atOnce: CONNECTIONS, send }, signal);
}

export function senderOf({ mail_from, title, url }: Config): { name: string; address: string } {
  const [given] = addressparser(mail_from, { flatten: true });
  return given?.address ? given : { name: title, address: `notes@${new URL(url).hostname}` };
}

export function mailServerKey(instance: Instance): string {
  const config = instance.config();
  return destinationKey(instance, config.smtp_url, config.smtp_tls, senderOf(config).address);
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

/** Gives the server's answer, or where there is no server, the file that the mail was written to. */
export async function sendMail(
  instance: Instance,
  t: Translate,
  mail: Mail,
  { id, uniqueName, signal }: Omit<Outgoing, "message">,
): Promise<string> {
  const { keys, layout, clock } = instance;
  const config = instance.config();
  const { to, unsubscribe } = mail;
  const { subject, text } = worded(t, config.title, mail);

  if (config.smtp_url === "") {
    // For a person to read, so not in MIME's encodings, which would break a link over two lines.
    // An erasure finds the file by the end of its name.
    const name = `${isoTime(clock()).replaceAll(":", "-")}-${id}-${mailboxOf(keys, to)}.txt`;
    const file = join(layout.mail, name);
    await replaceFile(file, `To: ${to}\nSubject: ${subject}\n\n${text}\n`, { mode: 0o600 });
    return file;
  }

  const from = senderOf(config);
  const send = (): Promise<string> =>
    sendBySmtp(config, {
      from,
      to: { name: "", address: to },
      subject,
      text,
      // If a mail is sent twice after all, its reader's program can tell.
      messageId: `<${uniqueName}@${domainToASCII(from.address.replace(/.*@/, "")) || "localhost"}>`,
      headers: {
        "auto-submitted": "auto-generated",
        ...(unsubscribe && {
          "list-unsubscribe": `<${unsubscribe}>`,
          "list-unsubscribe-post": "List-Unsubscribe=One-Click",
        }),
      },
      signal,
    });
  return recorded(instance, mailServerKey(instance), send, signal);
}
