import { z } from "zod";
import { accountNamed, accountWithEmail, emailOf, handleOf } from "../accounts/account.ts";
import { checkEmail } from "../accounts/email.ts";
import { accountCreated } from "../accounts/events.ts";
import { lastEvent } from "../core/actions.ts";
import type { Context, Reading, Viewer } from "../core/context.ts";
import { defineEvent } from "../core/events.ts";
import { requireRole } from "../groups/permissions.ts";
import { readContent } from "../ledger/chain.ts";
import { Refusal } from "../refusal.ts";

/** Erasable: `email`. */
export const emailChanged = defineEvent({
  name: "account.email-changed",
  schema: z.object({ id: z.int() }),
  derive(db, { id }, { seq }) {
    db.run("UPDATE accounts SET email_seq = ? WHERE id = ?", seq, id);
  },
  sentence: ({ id }, names) => `changed the email address of ${names.account(id)}`,
  aboutSite: true,
  undo(context, { id }, { seq }): boolean {
    const { db } = context;
    const handle = handleOf(db, id);
    if (handle === undefined || emailOf(db, id) !== readContent(db, seq, "email")) return false;
    const earlier =
      lastEvent(db, emailChanged, { id }, seq) ?? lastEvent(db, accountCreated, { id });
    changeEmail(context, handle, (earlier && readContent(db, earlier.seq, "email")) ?? "");
    return true;
  },
});

export function freeEmail(
  { db }: Viewer,
  given: string | undefined,
  account: number,
): string | undefined {
  const email = checkEmail(given);
  if (email && (accountWithEmail(db, email) ?? account) !== account) {
    throw new Refusal("conflict", `Another account has the email address ${email}.`);
  }
  return email;
}

/** The email address that the account has asked for, and has not confirmed yet. */
export function unconfirmedEmailOf({ db, now }: Reading, account: number): string | undefined {
  return db.value(
    "SELECT data ->> 'email' FROM credentials WHERE kind = 'email' AND account = ? AND expires_at > ?",
    account,
    now,
  );
}

/** Nothing proves that the email address is theirs, so this is for the creator, who vouches for it. */
export function changeEmail(context: Context, handle: string, email: string): { id: number } {
  requireRole(context, "creator", "change an email address");
  const { id } = accountNamed(context.db, handle);
  context.append(emailChanged, { id }, { email: freeEmail(context, email, id) });
  return { id };
}
