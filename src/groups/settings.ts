import { pageKey } from "../bundle/page-key.ts";
import { pagePattern } from "../bundle/page-pattern.ts";
import type { Context } from "../core/context.ts";
import { accountInPerson } from "../core/in-person.ts";
import { LIMITS } from "../limits.ts";
import { proposeLink } from "../links/proposals.ts";
import { Refusal } from "../refusal.ts";
import { groupSaved } from "./events.ts";
import type { Group } from "./group.ts";
import {
  descriptionOf,
  findGroup,
  type GroupSettings,
  groupById,
  groupsClaiming,
  groupsWhere,
  SITE,
} from "./group.ts";
import { ACCOUNT_AND_GROUP_LINKS } from "./link-kinds.ts";
import { groupNamed, ownsSite, requireRole } from "./permissions.ts";

export interface GroupChanges extends Partial<GroupSettings> {
  description?: string;
}

export interface SavedGroup extends GroupSettings {
  id: number;
  madePublic: boolean;
}

export function addGroup(
  context: Context,
  {
    name,
    parent,
    delegate = [],
    ...changes
  }: GroupChanges & { name: string; parent?: string[]; delegate?: string[] },
): SavedGroup {
  const { db } = context;
  accountInPerson(context, "add a group");
  const site = groupById(db, SITE);
  const parents = parent?.length ? parent.map((each) => groupNamed(context, each)) : [site];
  for (const each of parents) requireRole(context, "owner", `add a group to ${each.name}`, each);
  const [first = site] = parents;
  const id = (db.value<number>("SELECT max(id) FROM groups") ?? 0) + 1;
  // A subgroup of a private group must not give away that group's affairs by default.
  const defaults = {
    ...first,
    private: parents.some((each) => each.private),
    pages: [],
    approveRequests: false,
  };
  const saved = save(context, id, defaults, { ...changes, name });
  for (const to of parents)
    proposeLink(context, ACCOUNT_AND_GROUP_LINKS, { kind: "subgroup", from: name, to: to.name });
  for (const to of delegate)
    proposeLink(context, ACCOUNT_AND_GROUP_LINKS, { kind: "delegates-to", from: name, to });
  return saved;
}

export function changeGroup(context: Context, name: string, changes: GroupChanges): SavedGroup {
  const group = groupNamed(context, name);
  requireRole(context, "owner", `change ${group.name}`, group);
  if (
    group.id === SITE &&
    (changes.private || changes.pages?.length || (changes.name ?? group.name) !== group.name)
  ) {
    throw new Refusal(
      "conflict",
      "The site is the root group: it keeps its name, is public, and has every page that no other claims.",
    );
  }

  if (group.private && changes.private === false) {
    // Only the pages that it still claims afterwards are made public with it.
    context.gate.names(({ page }) =>
      groupsClaiming(context.db, page).some(({ id }) => id === group.id),
    );
  }
  return saveChanges(context, group, changes);
}

/** Checks nobody's role in the group, and names no note as meant to become public. */
export function saveChanges(context: Context, group: Group, changes: GroupChanges): SavedGroup {
  const description = changes.description ?? descriptionOf(context.db, group);
  return save(context, group.id, group, { ...changes, description });
}

function save(
  context: Context,
  id: number,
  before: GroupSettings,
  changes: GroupChanges,
): SavedGroup {
  const settings: GroupSettings = {
    name: checkName(context, changes.name ?? before.name, id),
    private: changes.private ?? before.private,
    pages: changes.pages ? checkPatterns(changes.pages) : before.pages,
    approveRequests: changes.approveRequests ?? before.approveRequests,
    approveMembers: changes.approveMembers ?? before.approveMembers,
    approveOthers: changes.approveOthers ?? before.approveOthers,
  };
  // A claim gives power over pages, private ones too, so it is the site's to give.
  if (JSON.stringify(settings.pages) !== JSON.stringify(before.pages)) {
    if (!ownsSite(context)) {
      throw new Refusal(
        "forbidden",
        "Only an owner of the whole site can say which pages a group claims.",
      );
    }
  }
  const isNew = groupsWhere(context.db, "id = ?", id).length === 0;
  const description = changes.description?.replace(/\r\n?/g, "\n").trim() || undefined;
  const [length, limit] = [description?.length ?? 0, LIMITS.detailsLength];
  if (length > limit) {
    throw new Refusal("text_too_long", `A description is at most ${limit} characters.`, {
      length,
      limit,
    });
  }
  context.append(groupSaved, { id, settings }, { description });
  return { id, ...settings, madePublic: before.private && !settings.private && !isNew };
}

function checkName({ db }: Context, given: string, id: number): string {
  const name = given.trim().normalize("NFC");
  if (!/^[\p{L}\p{N}][\p{L}\p{M}\p{N} ._+-]{0,59}$/u.test(name)) {
    throw new Refusal(
      "invalid_request",
      "A group's name is 1 to 60 letters, digits, spaces and . _ + -, and starts with a letter or digit.",
    );
  }
  if ((findGroup(db, name)?.id ?? id) !== id) {
    throw new Refusal("conflict", `The name ${name} is taken. Choose another.`);
  }
  return name;
}

function checkPatterns(given: string[]): string[] {
  const patterns = given
    .filter((pattern) => pattern.trim() !== "")
    .map((pattern) => pageKey(pattern));
  for (const pattern of patterns) pagePattern(pattern);
  return [...new Set(patterns)];
}
