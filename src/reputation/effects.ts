import type { Context, Offer, Reputation } from "../core/context.ts";
import { accountInPerson } from "../core/in-person.ts";
import { groupsGoverning, SITE } from "../groups/group.ts";
import { moderatesPage } from "../groups/permissions.ts";
import type { EndType } from "../links/kinds.ts";
import { linksWhere } from "../links/link.ts";
import { isOwner } from "../notes/authorship.ts";
import { LINK_KINDS } from "../notes/link-kinds.ts";
import { requireNote } from "../notes/note.ts";
import { Refusal } from "../refusal.ts";
import { type Holder, standingOf, tidy } from "./balance.ts";
import { priceOfFile } from "./file-prices.ts";
import { pointRulesOf } from "./rules.ts";
import {
  checkAmount,
  pointsStaked,
  requireFunds,
  requirePoints,
  type Share,
  type Stake,
  UNCONDITIONAL,
} from "./stakes.ts";
import { balanceOf } from "./stored-balances.ts";
import { groupOfPage } from "./targets.ts";

/** Added to a flag's weight of 1, once for good standing and once for a good record. */
export const EXTRA_WEIGHT = 0.5;
export const UPHELD_FOR_WEIGHT = 3;

function ownStanding({ db, caller, config }: Context): number | undefined {
  if (!config.points || caller.account === null) return undefined;
  return tidy(standingOf(balanceOf(db, `account:${caller.account}`)));
}

function isTrusted(context: Context): boolean {
  const standing = ownStanding(context);
  return standing !== undefined && standing > 0 && standing >= context.config.trusted_standing;
}

function offered(context: Context, { points }: Offer): number {
  if (!points) return 0;
  accountInPerson(context, "spend points");
  requirePoints(context);
  return checkAmount(points);
}

/** Splits the points between the two ends. Nobody can raise their own standing by it: an end that is the payer gets nothing, and the payer's own note gets meh points. */
function stakeBetween(
  context: Context,
  ends: Holder[],
  { points, opinion }: Offer,
  basis: Omit<Stake, "payer" | "points" | "shares">,
): void {
  if (!points) return;
  const { db } = context;
  const payer: Holder = `account:${context.caller.account}`;
  requireFunds(context, payer, points);
  const isOwnNote = (holder: Holder): boolean =>
    holder.startsWith("note:") && isOwner(context, requireNote(db, Number(holder.slice(5))));
  const receivers = ends.filter((holder) => holder !== payer);
  const shares = receivers.map(
    (holder): Share => ({
      holder,
      kind: isOwnNote(holder) ? "meh" : (opinion ?? "meh"),
      points: points / receivers.length,
    }),
  );
  context.append(pointsStaked, { ...basis, payer, points, shares });
}

/** What points do to notes, links, flags and uploads. Commands reach it as `context.reputation`. */
export const REPUTATION: Reputation = {
  isTrusted,

  approves(context, group, what, points) {
    const rules = pointRulesOf(context, group);
    const [least, most] = [rules[`${what}Least`], rules[`${what}Most`]];
    if (
      what !== "request" &&
      rules.skipAbove !== undefined &&
      (ownStanding(context) ?? 0) > rules.skipAbove
    )
      return true;
    if (least === undefined && most === undefined) return undefined;
    return points >= (least ?? 0) && points <= (most ?? points);
  },

  stakeFor(context, page, offer) {
    const prices = groupsGoverning(context.db, page).map(
      ({ id }) => pointRulesOf(context, id).price ?? 0,
    );
    const price =
      Math.max(...prices) > 0 && !moderatesPage(context, page) ? Math.max(...prices) : 0;
    if (price > 0 && context.caller.account === null) {
      throw new Refusal("sign_in_needed", `Sign in to post here: a note costs ${price} points.`);
    }
    return Math.max(price, offered(context, offer));
  },

  carriedBy: ({ db }, note) =>
    db.value(
      "SELECT total(points) FROM stakes WHERE note = ? AND link IS NULL AND id NOT IN (SELECT id FROM opinions)",
      note,
    ) ?? 0,

  stakeOnNote(context, id, offer) {
    if (!offer.points) return;
    const { page, replyTo } = requireNote(context.db, id);
    const group = groupOfPage(context.db, page);
    const ends: Holder[] = [`note:${id}`, replyTo === null ? `group:${group}` : `note:${replyTo}`];
    stakeBetween(context, ends, offer, { group, note: id, otherNote: replyTo, link: null });
  },

  stakeOnLink(context, id, offer) {
    if (offered(context, offer) === 0) return;
    const [link] = linksWhere(context.db, "id = ?", id);
    const kind = LINK_KINDS.find(({ name }) => name === link?.kind);
    if (!link || !kind) throw new Error(`there is no link ${id}`);
    const sides = ["source", "target"] as const;
    const idOf = (type: EndType): number | null =>
      sides.filter((side) => kind[side].type === type).map((side) => Number(link[side]))[0] ?? null;
    const ends = sides.map((side): Holder => `${kind[side].type}:${link[side]}`);
    stakeBetween(context, ends, offer, {
      group: idOf("group") ?? SITE,
      note: idOf("note"),
      otherNote: null,
      link: id,
    });
  },

  chargeForBytes(context, bytes) {
    const { config, caller } = context;
    const points = priceOfFile(config, bytes);
    if (points === 0) return 0;
    const payer: Holder = `account:${caller.account}`;
    requireFunds(context, payer, points);
    context.append(pointsStaked, { ...UNCONDITIONAL, payer, points, shares: [] });
    return points;
  },

  weightOfFlag(context) {
    const { db, caller, config } = context;
    if (!config.points || caller.account === null) return 1;
    const hasGoodRecord = db.value<number>(
      `SELECT total(outcome = 'upheld') >= max(${UPHELD_FOR_WEIGHT}, 2 * total(outcome = 'dismissed'))
       FROM flags WHERE flagger = ?`,
      `account:${caller.account}`,
    );
    return 1 + EXTRA_WEIGHT * (Number(isTrusted(context)) + Number(hasGoodRecord));
  },
};
