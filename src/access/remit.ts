import type { Database } from "../ledger/database.ts";
import type { Viewer } from "./context.ts";
import { type Group, groupsWhere, SITE } from "./group.ts";
import { accountInPerson, requireRole, roleIn } from "./permissions.ts";
import { includesRole } from "./roles.ts";

/** The pages that someone moderates, in a form that a query can use. */
export interface Remit {
  groups: Group[];
  /** Whether that is every page. */
  isWhole: boolean;
  /** SQL that tests the column `notes.page`, as `moderatesPage` would. It takes `values`. */
  where: string;
  values: { remit: string };
}

// Of the groups that claim the page, the private ones outweigh the rest. With none, it is the site's.
const IN_REMIT = `coalesce(
  (SELECT group_id IN (SELECT value FROM json_each(:remit)) AS is_mine
   FROM group_pages JOIN groups ON groups.id = group_id
   WHERE notes.page GLOB glob
   ORDER BY settings ->> 'private' DESC, is_mine DESC),
  ${SITE} IN (SELECT value FROM json_each(:remit))
)`;

export function remitOf(viewer: Viewer): Remit {
  return remitOver(viewer.db, (group) => includesRole(roleIn(viewer, group), "moderator"));
}

export function remitOver(db: Database, isModerated: (group: Group) => boolean): Remit {
  const all = groupsWhere(db, "1");
  const groups = all.filter(isModerated);
  const isWhole = groups.length === all.length;
  const values = { remit: JSON.stringify(groups.map(({ id }) => id)) };
  return { groups, isWhole, where: isWhole ? "1" : IN_REMIT, values };
}

/** For what any moderator may do, each within their own groups. */
export function requireRemit(viewer: Viewer, deed: string): Remit {
  accountInPerson(viewer, deed);
  const remit = remitOf(viewer);
  if (remit.groups.length === 0) requireRole(viewer, "moderator", deed);
  return remit;
}
