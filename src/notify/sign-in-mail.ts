import type { Context } from "../access/context.ts";
import { issueCredential, LIVES } from "../access/credentials.ts";
import { checkEmail } from "../access/email.ts";
import { personOf } from "../access/people.ts";
import { type Claim, linkUrl } from "../access/sign-in.ts";
import { LIMITS } from "../limits.ts";
import { Refusal } from "../refusal.ts";
import { MINUTE } from "../system/time.ts";
import { queueMail } from "./outbox.ts";

/** Does the same whether or not the address has an account, so that asking tells nobody. */
export function mailSignInLink(context: Context, given: string, next: string): void {
  const { db, now } = context;
  const email = checkEmail(given);
  if (!email) throw new Refusal("invalid_email", "Give your email address.");
  const asker = personOf(context);
  const outstanding = db.get<{ toEmail: number; byAsker: number }>(
    `SELECT total(data ->> 'email' = :email COLLATE NOCASE) AS toEmail, total(label = :asker) AS byAsker
     FROM credentials WHERE kind = 'link' AND expires_at > :now`,
    { email, asker, now },
  );
  if (
    outstanding &&
    (outstanding.toEmail >= LIMITS.linksPerEmail || outstanding.byAsker >= LIMITS.linksPerNetwork)
  ) {
    throw new Refusal(
      "too_many",
      "Several sign-in links were sent already. Use one of them, or try again later.",
    );
  }
  const data: Claim = { email, next };
  const link = linkUrl(
    context,
    issueCredential(context, { kind: "link", account: null, label: asker, data }),
  );
  queueMail(
    context,
    { to: email, template: "signIn", values: { link, minutes: LIVES.link / MINUTE } },
    LIVES.link,
  );
}
