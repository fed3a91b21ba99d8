import { randomUUID } from "node:crypto";
import { z } from "zod";
import { checkEmail } from "../accounts/email.ts";
import { accountInPerson } from "../core/in-person.ts";
import { counted } from "../core/wording.ts";
import { requireRole } from "../groups/permissions.ts";
import { webhookName } from "../notify/webhook-post.ts";
import { sendTestPost } from "../notify/webhooks.ts";
import { messageOf, Refusal } from "../refusal.ts";
import { MINUTE } from "../system/time.ts";
import type { TaskContext } from "./definition.ts";
import { type Operation, operation } from "./operation.ts";

// These send at once rather than through the outbox, so that whoever asks gets the other side's answer.

const MAIL_PATIENCE = 2 * MINUTE;

function requireOwner({ master, caller }: TaskContext, what: string): void {
  const reading = master.reading(caller);
  accountInPerson(reading, what);
  requireRole(reading, "owner", what);
}

const mailTest = operation({
  name: "mail test",
  summary: "send a test mail now, and show the mail server's answer",
  route: { method: "POST", path: "/mail/test" },
  args: ["email"],
  fields: { email: z.string().describe("the email address to send it to") },
  result: z.object({
    to: z.string(),
    /** Null where there is no `smtp_url`. */
    server: z.string().nullable(),
    /** The server's answer, or the file that the mail was written to. Null in a dry run. */
    answer: z.string().nullable(),
  }),
  writes: true,
  lead: "panel.start.mailSent",
  async task(task, { email }) {
    requireOwner(task, "send a test mail");
    const { master, preview } = task;
    const to = checkEmail(email);
    if (!to) throw new Refusal("invalid_email", "Give the email address to send it to.");
    const { senderOf, sendMail } = await import("../notify/mail.ts");
    const { rehearseMail, smtpHost } = await import("../notify/smtp.ts");
    const config = master.config();
    const server = config.smtp_url === "" ? null : smtpHost(config);
    const { t } = (await master.publisher()).renderer().theme;
    const mail = { to, template: "test", values: { link: config.url } };
    const outgoing = {
      id: 0,
      uniqueName: randomUUID(),
      signal: AbortSignal.timeout(MAIL_PATIENCE),
    };
    try {
      if (!preview) return { to, server, answer: await sendMail(master, t, mail, outgoing) };
      if (server) await rehearseMail(config, { from: senderOf(config).address, to });
      return { to, server, answer: null };
    } catch (error) {
      throw new Refusal("delivery_failed", messageOf(error));
    }
  },
  describe({ to, server, answer }) {
    if (server === null)
      return `There is no smtp_url, so the mail to ${to} goes into ${answer ?? "a file"}.`;
    if (answer === null) return `${server} would take a mail to ${to}.`;
    return `${server} took the mail to ${to}, and said: ${answer}\nIf it does not arrive, look in the spam folder.`;
  },
});

const webhookTest = operation({
  name: "webhook test",
  summary: "post a test to each webhook now",
  route: { method: "POST", path: "/webhooks/test" },
  fields: {},
  result: z.object({ webhooks: z.array(z.object({ host: z.string(), format: z.string() })) }),
  writes: true,
  async task(task) {
    requireOwner(task, "test the webhooks");
    const { master, preview } = task;
    const config = master.config();
    const { webhooks } = config;
    const outcomes = await Promise.allSettled(
      preview ? [] : webhooks.map((webhook) => sendTestPost(master, webhook)),
    );
    const faults = outcomes.flatMap((each) => ("reason" in each ? messageOf(each.reason) : []));
    if (faults.length > 0) {
      const count = `${faults.length} of ${counted(webhooks.length, "webhook")} failed.`;
      throw new Refusal("delivery_failed", [count, ...faults].join("\n"));
    }
    return {
      webhooks: webhooks.map((each) => ({ host: webhookName(config, each), format: each.format })),
    };
  },
  describe: ({ webhooks }) =>
    webhooks.map(({ host, format }) => `Posted a test to ${host}, as ${format}.`).join("\n") ||
    "There are no webhooks in the settings.",
});

export const DELIVERY_TEST_OPERATIONS: Operation[] = [mailTest, webhookTest];
