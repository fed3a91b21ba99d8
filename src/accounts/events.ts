import { z } from "zod";
import { ROLES } from "../core/roles.ts";
import { defineEvent } from "../ledger/events.ts";
import { accountKindSchema } from "./account.ts";

/** Erasable: `handle`, `email`.  */
export const accountCreated = defineEvent(
  "account.created",
  z.object({
    id: z.int(),
    kind: accountKindSchema,
    role: z.enum(ROLES),
    /** The points that it starts with. */
    allowance: z.number(),
  }),
  (db, { id, kind }, { seq, at }) => {
    db.run(
      `INSERT INTO accounts (id, kind, created_at, created_seq, email_seq)
       VALUES (:id, :kind, :at, :seq, :seq)`,
      { id, kind, at, seq },
    );
  },
);

/** Erasable: `email`. */
export const emailChanged = defineEvent(
  "account.email-changed",
  z.object({ id: z.int() }),
  (db, { id }, { seq }) => {
    db.run("UPDATE accounts SET email_seq = ? WHERE id = ?", seq, id);
  },
);

/** `identity` is a keyed hash of a provider and its name for the person. */
export const identityJoined = defineEvent(
  "account.identity-joined",
  z.object({ account: z.int(), identity: z.string() }),
  (db, data) => {
    db.run("INSERT INTO identities VALUES (:identity, :account)", data);
  },
);

export const accountErased = defineEvent(
  "account.erased",
  z.object({ id: z.int() }),
  (db, { id }) => {
    db.run("DELETE FROM identities WHERE account = ?", id);
  },
);
