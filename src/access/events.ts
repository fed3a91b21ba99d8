import { z } from "zod";
import type { Database } from "../ledger/database.ts";
import { defineEvent } from "../ledger/feature.ts";
import { accountKindSchema } from "./account.ts";
import { type GroupSettings, globsOf, groupSettingsSchema, SITE } from "./group.ts";
import { ROLES, type Role } from "./roles.ts";
import { wildcardSchema } from "./wildcard-syntax.ts";

const role = z.enum(ROLES);
const ref = z.int().or(z.string());

export const SITE_SETTINGS: GroupSettings = {
  name: "site",
  private: false,
  pages: [],
  approveRequests: true,
  approveMembers: true,
  approveOthers: true,
};

function saveGroup(
  db: Database,
  id: number,
  settings: GroupSettings,
  creator: number | null,
  seq: number,
): void {
  db.run(
    `INSERT INTO groups (id, name, creator, saved_seq, settings)
     VALUES (:id, :name, :creator, :seq, :settings)
     ON CONFLICT (id) DO UPDATE SET name = :name, saved_seq = :seq, settings = :settings`,
    { id, name: settings.name, creator, seq, settings: JSON.stringify(settings) },
  );
  db.run("DELETE FROM group_pages WHERE group_id = ?", id);
  for (const glob of globsOf(settings.pages))
    db.run("INSERT INTO group_pages VALUES (?, ?)", id, glob);
}

function saveRole(db: Database, group: number, account: number, given: Role | null): void {
  db.run("DELETE FROM roles WHERE group_id = ? AND account = ?", group, account);
  if (given !== null) db.run("INSERT INTO roles VALUES (?, ?, ?)", group, account, given);
}

/** Erasable: `handle`, `email`. The first account brings the site into being. */
export const accountCreated = defineEvent(
  "account.created",
  z.object({
    id: z.int(),
    kind: accountKindSchema,
    role,
    /** The points that it starts with. */ allowance: z.number(),
  }),
  (db, { id, kind, role }, { seq, at }) => {
    db.run(
      `INSERT INTO accounts (id, kind, created_at, created_seq, email_seq)
       VALUES (:id, :kind, :at, :seq, :seq)`,
      { id, kind, at, seq },
    );
    if (role === "creator") saveGroup(db, SITE, SITE_SETTINGS, id, seq);
    else saveRole(db, SITE, id, role);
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
    db.run("DELETE FROM roles WHERE account = ?", id);
  },
);

/** Erasable: `description`. Whoever first saves a group is its creator. */
export const groupSaved = defineEvent(
  "group.saved",
  z.object({ id: z.int(), settings: groupSettingsSchema }),
  (db, { id, settings }, { actor, seq }) => saveGroup(db, id, settings, actor, seq),
);

/** A new creator leaves the old one an owner. */
export const roleGranted = defineEvent(
  "role.granted",
  z.object({ group: z.int(), account: z.int(), role: role.nullable(), previous: role.nullable() }),
  (db, { group, account, role }) => {
    saveRole(db, group, account, role === "creator" ? null : role);
    if (role !== "creator") return;
    db.run(
      "INSERT OR REPLACE INTO roles SELECT id, creator, 'owner' FROM groups WHERE id = ?",
      group,
    );
    db.run("UPDATE groups SET creator = ? WHERE id = ?", account, group);
  },
);

/** The wildcard names accounts by id, because a handle can be erased. */
export const wildcardSet = defineEvent(
  "wildcard.set",
  z.object({ group: z.int(), role, terms: wildcardSchema }),
  (db, { group, role, terms }) => {
    db.run("DELETE FROM wildcards WHERE group_id = ? AND role = ?", group, role);
    if (terms.length === 0) return;
    db.run("INSERT INTO wildcards VALUES (?, ?, ?)", group, role, JSON.stringify(terms));
  },
);

/** A link's whole state: as it is made, as an end approves or withdraws, and as it is deleted. */
export const linkSaved = defineEvent(
  "link.saved",
  z.object({
    id: z.int(),
    kind: z.string(),
    source: ref,
    target: ref,
    sourceApproved: z.literal([0, 1]),
    targetApproved: z.literal([0, 1]),
    deleted: z.literal([0, 1]),
  }),
  (db, data) => {
    db.run(
      `INSERT OR REPLACE INTO links (id, kind, source, target, source_approved, target_approved, deleted)
       VALUES (:id, :kind, :source, :target, :sourceApproved, :targetApproved, :deleted)`,
      data,
    );
  },
);
