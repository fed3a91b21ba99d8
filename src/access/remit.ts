import type { Database } from "../ledger/database.ts";
import { claimedBy, globsClaimedBy, type PageTest } from "./claims.ts";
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

export function remitOf(viewer: Viewer): Remit {
  return remitOver(viewer.db, (group) => includesRole(roleIn(viewer, group), "moderator"));
}

export function remitOver(db: Database, isModerated: (group: Group) => boolean): Remit {
  const all = groupsWhere(db, "1");
  const groups = all.filter(isModerated);
  const isWhole = groups.length === all.length;
  const values = { remit: JSON.stringify(groups.map(({ id }) => id)) };
  if (isWhole) return { groups, isWhole, where: "1", values };

  const others = all.filter((group) => !groups.includes(group));
  const claims = (among: Group[], isPrivate: boolean, name: string): PageTest => {
    const ids = among.filter((group) => group.private === isPrivate).map(({ id }) => id);
    return claimedBy(db, ids, name);
  };
  // Of the groups that claim the page, the private ones outweigh the rest. With none, it is the site's.
  const cases: [test: PageTest, isMine: boolean][] = [
    [claims(groups, true, "myPrivate"), true],
    [claims(others, true, "otherPrivate"), false],
    [claims(groups, false, "myPublic"), true],
    [claims(others, false, "otherPublic"), false],
  ];
  const branches = cases.map(([test, isMine]) => `WHEN ${test.where} THEN ${isMine}`);
  return {
    groups,
    isWhole,
    where: `CASE ${branches.join(" ")} ELSE ${groups.some(({ id }) => id === SITE)} END`,
    values: Object.assign(values, ...cases.map(([test]) => test.values)),
  };
}

/**
 * The notes of a small remit, and perhaps some that another group outweighs. A query that starts
 * from these need not try the whole site's. Undefined if there are more than `most`.
 */
export function fewNotesOf(db: Database, { groups }: Remit, most: number): number[] | undefined {
  if (groups.some(({ id }) => id === SITE)) return undefined;
  const notes: number[] = [];
  for (const glob of globsClaimedBy(
    db,
    groups.map(({ id }) => id),
  )) {
    notes.push(
      ...db.column<number>("SELECT id FROM notes WHERE page GLOB ? LIMIT ?", glob, most + 1),
    );
    if (notes.length > most) return undefined;
  }
  return notes;
}

/** For what any moderator may do, each within their own groups. */
export function requireRemit(viewer: Viewer, deed: string): Remit {
  accountInPerson(viewer, deed);
  const remit = remitOf(viewer);
  if (remit.groups.length === 0) requireRole(viewer, "moderator", deed);
  return remit;
}
