import { z } from "zod";
import type { Database } from "../ledger/database.ts";
import { defineEvent, type Feature } from "../ledger/feature.ts";
import type { Transaction } from "../ledger/ledger.ts";
import { Refusal } from "../refusal.ts";
import { type Context, requireRole } from "./context.ts";
import { checkEmail } from "./email.ts";
import { ROLES, type Role } from "./roles.ts";

export const CREATOR_ID = 1;
const CREATOR_HANDLE = "admin";

/** Erasable: `handle`, `email`. */
const accountCreated = defineEvent(
  "account.created",
  z.object({ id: z.int(), role: z.enum(ROLES) }),
  (db, { id, role }, { seq }) => {
    db.run("INSERT INTO accounts (id, role, created_seq) VALUES (?, ?, ?)", id, role, seq);
  },
);

export const accountsFeature: Feature = {
  events: [accountCreated],
  derivedTables: ["accounts"],
  migrations: [
    {
      version: 2,
      sql: `
        CREATE TABLE accounts (
          id          INTEGER PRIMARY KEY,
          role        TEXT NOT NULL,
          created_seq INTEGER NOT NULL UNIQUE
        ) STRICT;

        CREATE INDEX contents_by_handle ON contents (value COLLATE NOCASE) WHERE field = 'handle';

        CREATE TABLE api_tokens (
          hash       TEXT PRIMARY KEY,
          account    INTEGER NOT NULL,
          created_at INTEGER NOT NULL
        ) STRICT, WITHOUT ROWID;
      `,
    },
  ],
};

/** The first event of every ledger. */
export function createCreator({ append }: Transaction): void {
  append(accountCreated, { id: CREATOR_ID, role: "creator" }, { handle: CREATOR_HANDLE });
}

export function addAccount(
  context: Context,
  { handle, email, role = "member" }: { handle: string; email?: string; role?: Role },
): { id: number; handle: string; role: Role } {
  const { db } = context;
  requireRole(context, "member-moderator", "add accounts");
  if (role === "creator") throw new Refusal("forbidden", "A site has only one creator.");
  requireRole(context, role, `grant the role ${role}`);
  if (!/^[a-z\d][\w.-]{0,39}$/i.test(handle)) {
    throw new Refusal(
      "invalid_handle",
      "A handle is 1 to 40 letters, digits, dots, dashes and underscores, and starts with a letter or digit.",
    );
  }
  if (findAccount(db, handle) !== undefined) {
    throw new Refusal("conflict", `The handle ${handle} is taken. Choose another.`);
  }
  const id = (db.value<number>("SELECT max(id) FROM accounts") ?? 0) + 1;
  context.append(accountCreated, { id, role }, { handle, email: checkEmail(email) });
  return { id, handle, role };
}

function findAccount(db: Database, handle: string): number | undefined {
  return db.value(
    `SELECT accounts.id
     FROM contents JOIN accounts ON accounts.created_seq = contents.seq
     WHERE field = 'handle' AND value = ? COLLATE NOCASE`,
    handle,
  );
}

export function accountNamed(db: Database, handle: string): number {
  const id = findAccount(db, handle.replace(/^@/, ""));
  if (id === undefined) throw new Refusal("not_found", `No account has the handle ${handle}.`);
  return id;
}

export function handleOf(db: Database, account: number | null): string | undefined {
  if (account === null) return undefined;
  return db.value(
    `SELECT value
     FROM accounts JOIN contents ON contents.seq = accounts.created_seq AND field = 'handle'
     WHERE accounts.id = ?`,
    account,
  );
}
