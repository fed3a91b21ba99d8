import { accountNamed, findAccount, handleOf } from "../accounts/account.ts";
import type { Context, Viewer } from "../core/context.ts";
import { accountInPerson } from "../core/in-person.ts";
import { includesRole, type Role } from "../core/roles.ts";
import { linkSaved, linksWhere } from "../links/link.ts";
import { Refusal } from "../refusal.ts";
import { roleGranted, wildcardSet } from "./events.ts";
import type { Group } from "./group.ts";
import { groupNamed, requireRole, roleIn } from "./permissions.ts";
import { delegatesOf, grantedRole, wildcardMatcher } from "./role-lookup.ts";
import { formatWildcard, parseWildcard, type Wildcard } from "./wildcard-syntax.ts";

const NAMED_MATCHES = 100;

/** With `null`, the account loses its role and its membership. */
export function grantRole(
  context: Context,
  given: { group: string; handle: string; role: Role | null },
  { keepMembership = false } = {},
): { group: string; handle: string; role: Role | null } {
  const { db } = context;
  const { role } = given;
  const self = accountInPerson(context, "change a role");
  const group = groupNamed(context, given.group);
  const { id: account, handle } = accountNamed(db, given.handle);
  const held = roleIn({ db, caller: { account } }, group);
  const isLeaving = account === self && role === null && held !== "banned";
  if (!isLeaving) {
    requireRole(context, "member-moderator", `change roles in ${group.name}`, group);
    if (role !== null) requireRole(context, role, `grant the role ${role}`, group);
    const mine = roleIn(context, group) ?? "reader";
    if (account !== self && mine !== "creator" && includesRole(held, mine)) {
      throw new Refusal(
        "forbidden",
        `You cannot change the role of ${handle}, who is your equal or above you.`,
      );
    }
  }
  if (account === group.creator) {
    throw new Refusal(
      "conflict",
      `${handle} is the creator of ${group.name}. Make someone else its creator first.`,
    );
  }
  if (role !== "creator") requireOwnMembers(context, group, role);
  const previous = grantedRole(db, group.id, account);
  context.append(roleGranted, { group: group.id, account, role, previous });
  if (!includesRole(role, "member") && !keepMembership) {
    for (const link of linksWhere(
      db,
      "kind = 'member' AND source = ? AND target = ?",
      account,
      group.id,
    )) {
      context.append(linkSaved, { ...link, deleted: 1 });
    }
  }
  return { group: group.name, handle, role };
}

function requireOwnMembers({ db }: Viewer, group: Group, role: Role | null): void {
  if (includesRole(role, "reader") && delegatesOf(db, group.id).length > 0) {
    throw new Refusal(
      "conflict",
      `${group.name} delegates to other groups, so it can only ban. Grant the role there.`,
    );
  }
}

export interface WildcardMatches {
  group: string;
  role: Role;
  wildcard: string;
  count: number;
  /** The first hundred handles. */
  matches: string[];
}

/** Gives a role to everyone whom the wildcard describes. Its preview shows who that is. */
export function setWildcard(
  context: Context,
  given: { group: string; role: Role; wildcard: string },
): WildcardMatches {
  const { db } = context;
  const { role } = given;
  const group = groupNamed(context, given.group);
  requireRole(context, "owner", `set a wildcard in ${group.name}`, group);
  if (role === "creator") throw new Refusal("forbidden", "A group has only one creator.");
  const wildcard = parseWildcard(given.wildcard, (name) => {
    if (name.startsWith("@")) return findAccount(db, name)?.id;
    return handleOf(db, Number(name)) === undefined ? undefined : Number(name);
  });
  if (wildcard.length > 0) requireOwnMembers(context, group, role);
  context.append(wildcardSet, { group: group.id, role, terms: wildcard });
  const matcher = wildcardMatcher(db, group);
  const accounts = db
    .column<number>("SELECT id FROM accounts ORDER BY id")
    .filter((id) => matcher(wildcard, id));
  const matches = accounts.slice(0, NAMED_MATCHES).flatMap((id) => handleOf(db, id) ?? []);
  return {
    group: group.name,
    role,
    wildcard: withHandles(context, wildcard),
    count: accounts.length,
    matches,
  };
}

export function withHandles({ db }: Viewer, wildcard: Wildcard): string {
  return formatWildcard(wildcard, (id) => {
    const handle = handleOf(db, id);
    return handle === undefined ? String(id) : `@${handle}`;
  });
}
