import { accountCreated } from "../accounts/events.ts";
import { afterEvent, type DeriveHook } from "../ledger/events.ts";
import { linkSaved } from "../links/events.ts";
import { blockAdded, blockSwitched } from "../moderation/blocks.ts";
import { flagRaised } from "../moderation/flag-events.ts";
import { HELD } from "../notes/holds.ts";
import { notePosted } from "../notes/post.ts";
import { noteErased, REMOVED } from "../notes/status.ts";
import { voteCast } from "../notes/votes.ts";
import { settleStakes } from "./stakes.ts";
import { changeBalance, noteYear } from "./stored-balances.ts";

/** How other events give points, and make stakes count or stop counting. */
export const reputationHooks: DeriveHook[] = [
  afterEvent(accountCreated, (db, { id, allowance }, header) =>
    changeBalance(db, `account:${id}`, header, (balance) => ({
      ...balance,
      meh: allowance,
      weekLeft: allowance,
    })),
  ),
  ...[notePosted, voteCast, flagRaised].map((type) =>
    afterEvent<unknown>(type, (db, _data, { actor, at }) => {
      if (actor !== null) noteYear(db, actor, at, { active: 1 });
    }),
  ),
  ...[HELD.on, HELD.off, REMOVED.on, REMOVED.off, noteErased].map((type) =>
    afterEvent<{ id: number }>(type, (db, { id }, header) =>
      settleStakes(db, "note = ? OR other_note = ?", [id, id], header),
    ),
  ),
  afterEvent(linkSaved, (db, { id }, header) => settleStakes(db, "link = ?", [id], header)),
  afterEvent(blockAdded, (db, { account }, header) =>
    settleStakes(db, "giver = ?", [account], header),
  ),
  afterEvent(blockSwitched, (db, { block }, header) =>
    settleStakes(db, "giver = (SELECT account FROM blocks WHERE id = ?)", [block], header),
  ),
];
