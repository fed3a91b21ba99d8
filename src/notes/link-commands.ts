import type { Context, Offer } from "../core/context.ts";
import { accountInPerson } from "../core/in-person.ts";
import { requireRole } from "../groups/permissions.ts";
import type { LinkVerb } from "../links/proposals.ts";
import { changeLink, proposeLink } from "../links/proposals.ts";
import type { LinkView } from "../links/views.ts";
import { LINK_KINDS } from "./link-kinds.ts";

export function addLink(
  context: Context,
  given: Offer & { kind: string; from: string; to: string },
): LinkView {
  accountInPerson(context, "make a link");
  requireRole(context, "reader", "make a link");
  return proposeLink(context, LINK_KINDS, given);
}

/** `seen` is the revision at which the caller read what the link shows. */
export function decideLink(context: Context, verb: LinkVerb, id: number, seen?: number): LinkView {
  accountInPerson(context, `${verb} a link`);
  // Someone who is banned can still get out of a link.
  if (verb === "approve") requireRole(context, "reader", "approve a link");
  return changeLink(context, LINK_KINDS, verb, id, seen);
}
