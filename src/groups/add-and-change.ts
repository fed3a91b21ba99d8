import type { Context } from "../core/context.ts";
import { accountInPerson } from "../core/in-person.ts";
import { proposeLink } from "../links/proposals.ts";
import { Refusal } from "../refusal.ts";
import { groupById, groupsClaiming, SITE } from "./group.ts";
import { ACCOUNT_AND_GROUP_LINKS } from "./link-kinds.ts";
import { groupNamed, requireRole } from "./permissions.ts";
import type { GroupChanges, SavedGroup } from "./settings.ts";
import { saveChanges, saveGroup } from "./settings.ts";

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
  const saved = saveGroup(context, id, defaults, { ...changes, name });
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
