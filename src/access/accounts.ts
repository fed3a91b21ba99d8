import type { Config } from "../instance/settings.ts";
import type { Transaction } from "../ledger/ledger.ts";
import { Refusal } from "../refusal.ts";
import { isoTime } from "../system/time.ts";
import { type Account, accountNamed, accountWithEmail, findAccount } from "./account.ts";
import type { Context, Reading, Viewer } from "./context.ts";
import {
  type CredentialKind,
  credentialsOf,
  dropCredential,
  issueCredential,
} from "./credentials.ts";
import { checkEmail } from "./email.ts";
import { accountCreated, emailChanged } from "./events.ts";
import { accountInPerson, requireRole } from "./permissions.ts";
import type { Role } from "./roles.ts";

export const CREATOR_HANDLE = "admin";

export interface NewAccount {
  handle: string;
  email?: string;
  role?: Role;
  kind?: Account["kind"];
}

/** The first event of every ledger. */
export function createCreator({ append }: Transaction, { allowance }: Config): void {
  append(
    accountCreated,
    { id: 1, kind: "person", role: "creator", allowance },
    { handle: CREATOR_HANDLE },
  );
}

/** Checks no permission: it is also how people sign up. */
export function createAccount(
  context: Context,
  account: NewAccount,
): { id: number; handle: string; role: Role } {
  const { db } = context;
  const { handle, role = "member", kind = "person" } = account;
  if (!/^[a-z\d][\w.-]{0,39}$/i.test(handle)) {
    throw new Refusal(
      "invalid_handle",
      "A handle is 1 to 40 letters, digits, dots, dashes and underscores, and starts with a letter or digit.",
    );
  }
  if (findAccount(db, handle)) {
    throw new Refusal("handle_taken", `The handle ${handle} is taken. Choose another.`, { handle });
  }
  const id = (db.value<number>("SELECT max(id) FROM accounts") ?? 0) + 1;
  context.append(
    accountCreated,
    { id, kind, role, allowance: context.config.allowance },
    { handle, email: freeEmail(context, account.email, id) },
  );
  return { id, handle, role };
}

function freeEmail({ db }: Viewer, given: string | undefined, account: number): string | undefined {
  const email = checkEmail(given);
  if (email && (accountWithEmail(db, email) ?? account) !== account) {
    throw new Refusal("conflict", `Another account has the address ${email}.`);
  }
  return email;
}

export function addAccount(
  context: Context,
  account: NewAccount,
): ReturnType<typeof createAccount> {
  const { role = "member" } = account;
  requireRole(context, "member-moderator", "add accounts");
  if (role === "creator") throw new Refusal("forbidden", "A site has only one creator.");
  requireRole(context, role, `grant the role ${role}`);
  return createAccount(context, account);
}

/** Whoever can do these for an account can act as it, so for others only the creator may. */
export function ownAccount(viewer: Viewer, handle: string, deed: string): number {
  const self = accountInPerson(viewer, deed);
  const { id } = accountNamed(viewer.db, handle);
  if (id !== self) requireRole(viewer, "creator", `${deed} for someone else`);
  return id;
}

/** Nothing proves that the address is theirs, so this is for the creator, who vouches for it. */
export function changeEmail(context: Context, handle: string, email: string): { id: number } {
  requireRole(context, "creator", "change an email address");
  const { id } = accountNamed(context.db, handle);
  context.append(emailChanged, { id }, { email: freeEmail(context, email, id) });
  return { id };
}

export function issueToken(context: Context, handle: string, label = ""): { token: string } {
  const account = ownAccount(context, handle, "make a token");
  return { token: issueCredential(context, { kind: "token", account, label }) };
}

export interface SignIn {
  id: number;
  kind: CredentialKind;
  label: string;
  createdAt: string;
  expiresAt: string | null;
  current: boolean;
}

export function listSignIns(reading: Reading, handle: string): { signIns: SignIn[] } {
  const signIns = credentialsOf(reading, ownAccount(reading, handle, "list sign-ins")).map(
    (row) => ({
      ...row,
      createdAt: isoTime(row.createdAt),
      expiresAt: row.expiresAt === null ? null : isoTime(row.expiresAt),
      current: row.id === reading.caller.credential,
    }),
  );
  return { signIns };
}

export function revokeSignIn(context: Context, handle: string, id: number): { id: number } {
  const account = ownAccount(context, handle, "end a sign-in");
  if (!credentialsOf(context, account).some((row) => row.id === id)) {
    throw new Refusal("not_found", `${handle} has no sign-in or token ${id}.`);
  }
  dropCredential(context, id);
  return { id };
}
