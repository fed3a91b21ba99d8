import { z } from "zod";
import type { Database } from "../ledger/database.ts";
import { Refusal } from "../refusal.ts";

export const accountKindSchema = z.enum(["person", "organisation"]);

export interface Account {
  id: number;
  handle: string;
  kind: z.infer<typeof accountKindSchema>;
  createdAt: number;
}

const SELECT_ACCOUNTS = `
  SELECT accounts.id, value AS handle, kind, created_at AS createdAt
  FROM accounts JOIN contents ON contents.seq = accounts.created_seq AND field = 'handle'`;

export function findAccount(db: Database, handle: string): Account | undefined {
  return db.get(
    `${SELECT_ACCOUNTS} WHERE value = ? COLLATE NOCASE`,
    handle.trim().replace(/^@/, ""),
  );
}

export function accountNamed(db: Database, handle: string): Account {
  return findAccount(db, handle) ?? refuseMissingAccount(handle);
}

export function refuseMissingAccount(handle: string): never {
  throw new Refusal("not_found", `No account has the handle ${handle}.`);
}

export function handleOf(db: Database, account: number | null): string | undefined {
  if (account === null) return undefined;
  return db.get<Account>(`${SELECT_ACCOUNTS} WHERE accounts.id = ?`, account)?.handle;
}

export function accountWithEmail(db: Database, email: string): number | undefined {
  return db.value(
    `SELECT accounts.id
     FROM contents JOIN accounts ON accounts.email_seq = contents.seq
     WHERE field = 'email' AND value = ? COLLATE NOCASE`,
    email,
  );
}

export function emailOf(db: Database, account: number): string | undefined {
  return db.value(
    `SELECT value FROM accounts JOIN contents ON contents.seq = accounts.email_seq
     WHERE accounts.id = ? AND field = 'email'`,
    account,
  );
}

/** As it was typed. Readers are shown it only beside the handle. */
export function displayNameOf(db: Database, account: number | null): string | undefined {
  if (account === null) return undefined;
  return db.value(
    `SELECT value FROM accounts JOIN contents ON contents.seq = accounts.name_seq
     WHERE accounts.id = ? AND field = 'name'`,
    account,
  );
}

/** Whether the account has ever signed in through a provider. */
export function hasIdentity(db: Database, account: number): boolean {
  return db.value("SELECT 1 FROM identities WHERE account = ?", account) === 1;
}
