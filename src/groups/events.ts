import { z } from "zod";
import { accountCreated, accountErased } from "../accounts/events.ts";
import type { Role } from "../core/roles.ts";
import { ROLES } from "../core/roles.ts";
import type { Database } from "../ledger/database.ts";
import type { DeriveHook } from "../ledger/events.ts";
import { defineEvent, hookInto } from "../ledger/events.ts";
import type { GroupSettings } from "./group.ts";
import { globsOf, groupSettingsSchema, SITE, SITE_SETTINGS } from "./group.ts";
import { wildcardSchema } from "./wildcard-syntax.ts";

const role = z.enum(ROLES);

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

/** The first account brings the site into being. Every later one starts with a role in it. */
export const groupHooks: DeriveHook[] = [
  hookInto(accountCreated, (db, { id, role }, { seq }) => {
    if (role === "creator") saveGroup(db, SITE, SITE_SETTINGS, id, seq);
    else saveRole(db, SITE, id, role);
  }),
  hookInto(accountErased, (db, { id }) => {
    db.run("DELETE FROM roles WHERE account = ?", id);
  }),
];
