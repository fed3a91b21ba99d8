import { accountCreated, accountErased } from "../accounts/events.ts";
import type { DeriveHook } from "../ledger/events.ts";
import { beforeEvent } from "../ledger/events.ts";
import { deriveRole } from "./grants.ts";
import { SITE, SITE_SETTINGS } from "./group.ts";
import { deriveGroup } from "./settings.ts";

/** The first account brings the site into being. Every later one starts with a role in it. */
export const groupHooks: DeriveHook[] = [
  beforeEvent(accountCreated, (db, { id, role }, { seq }) => {
    if (role === "creator") deriveGroup(db, SITE, SITE_SETTINGS, id, seq);
    else deriveRole(db, SITE, id, role);
  }),
  beforeEvent(accountErased, (db, { id }) => {
    db.run("DELETE FROM roles WHERE account = ?", id);
  }),
];
