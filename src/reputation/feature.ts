import { handleOf } from "../accounts/account.ts";
import { accountCreated } from "../accounts/events.ts";
import type { Reversal } from "../core/reversal.ts";
import { reversal } from "../core/reversal.ts";
import { type DeriveHook, type EventType, type Feature, hookInto } from "../ledger/events.ts";
import { linkSaved } from "../links/link.ts";
import { blockAdded, blockSwitched } from "../moderation/blocks.ts";
import { flagRaised } from "../moderation/flag-events.ts";
import { notePosted } from "../notes/post.ts";
import { HELD, noteErased, REMOVED } from "../notes/status.ts";
import { voteCast } from "../notes/votes.ts";
import { bonusGranted, ceremonyHeld, grantBonus } from "./ceremony.ts";
import { metaRated } from "./meta.ts";
import { opinionGiven, opinionSwitched, withdrawOpinion } from "./opinions.ts";
import { reasonSwitched, switchReason } from "./reasons.ts";
import { pointRulesSet } from "./rules.ts";
import { pointsStaked, settleStakes } from "./stakes.ts";
import { changeBalance, noteYear } from "./stored-balances.ts";

const after = <Data>(type: EventType<Data>, derive: EventType<Data>["derive"]): DeriveHook =>
  hookInto(type, derive, "after");

const hooks: DeriveHook[] = [
  after(accountCreated, (db, { id, allowance }, header) =>
    changeBalance(db, `account:${id}`, header, (balance) => ({
      ...balance,
      meh: allowance,
      weekLeft: allowance,
    })),
  ),
  ...[notePosted, voteCast, flagRaised].map((type) =>
    after<unknown>(type, (db, _data, { actor, at }) => {
      if (actor !== null) noteYear(db, actor, at, { active: 1 });
    }),
  ),
  ...[HELD.on, HELD.off, REMOVED.on, REMOVED.off, noteErased].map((type) =>
    after<{ id: number }>(type, (db, { id }, header) =>
      settleStakes(db, "note = ? OR other_note = ?", [id, id], header),
    ),
  ),
  after(linkSaved, (db, { id }, header) => settleStakes(db, "link = ?", [id], header)),
  after(blockAdded, (db, { account }, header) => settleStakes(db, "giver = ?", [account], header)),
  after(blockSwitched, (db, { block }, header) =>
    settleStakes(db, "giver = (SELECT account FROM blocks WHERE id = ?)", [block], header),
  ),
];

export const REPUTATION_REVERSALS: Reversal[] = [
  reversal(opinionGiven, (context, _data, { seq }) => withdrawOpinion(context, seq)),
  reversal(opinionSwitched, (context, { opinion, withdrawn }) =>
    withdrawOpinion(context, opinion, !withdrawn),
  ),
  reversal(reasonSwitched, (context, { opinion, hidden }, { action }) => {
    // A reason that was hidden as it was given stays so, in case its opinion comes back.
    if (action !== opinion) switchReason(context, opinion, !hidden);
  }),
  reversal(bonusGranted, (context, { account, points }) => {
    const handle = handleOf(context.db, account);
    return handle !== undefined && grantBonus(context, handle, -points);
  }),
];

export const reputationFeature: Feature = {
  events: [
    pointsStaked,
    opinionGiven,
    opinionSwitched,
    reasonSwitched,
    ceremonyHeld,
    bonusGranted,
    pointRulesSet,
    metaRated,
  ],
  hooks,
};
