import { emailOf } from "../accounts/account.ts";
import { siteCreator } from "../groups/permissions.ts";
import type { Instance } from "../instance/instance.ts";
import { isoTime } from "../system/time.ts";
import { verdictOn } from "./delivery-fault.ts";
import { lastDelivery } from "./last-delivery.ts";
import { mailServerKey, senderOf } from "./mail.ts";
import { rehearseMail, smtpHost } from "./smtp.ts";

/** Says how mail is going, or throws what is wrong. It sends none. */
export async function checkMail(instance: Instance): Promise<string> {
  const { layout, ledger } = instance;
  const config = instance.config();
  if (config.smtp_url === "") return `there is no smtp_url, so mail is written to ${layout.mail}`;
  const from = senderOf(config).address;
  // Many servers judge the sender only once they are given a recipient.
  const to = emailOf(ledger.db, siteCreator(ledger.db)) ?? config.moderators_mail[0] ?? from;
  await rehearseMail(config, { from, to }).catch((error) => {
    if (!verdictOn(error).isAboutRecipient) throw error;
  });
  // Others judge it only after the text, which a rehearsal does not reach.
  const last = lastDelivery(ledger.db, mailServerKey(instance));
  if (last?.error) {
    throw new Error(
      `The last mail failed, at ${isoTime(last.at)}: ${last.error} Try another with: mirrornotes mail test EMAIL`,
    );
  }
  return `${smtpHost(config)} takes mail from ${from}`;
}
