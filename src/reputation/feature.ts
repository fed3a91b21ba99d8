import { handleOf } from "../access/account.ts";
import { blockAdded, blockSwitched } from "../access/blocks.ts";
import { accountCreated, linkSaved } from "../access/events.ts";
import { type EventType, type Feature, type Reaction, reactTo } from "../ledger/feature.ts";
import { flagRaised } from "../moderation/flag-events.ts";
import { type Reversal, reversal } from "../moderation/reversals.ts";
import { notePosted } from "../notes/post.ts";
import { HELD, noteErased, REMOVED } from "../notes/status.ts";
import { voteCast } from "../notes/votes.ts";
import { bonusGranted, ceremonyHeld, grantBonus } from "./ceremony.ts";
import { metaRated } from "./meta.ts";
import { opinionGiven, opinionSwitched, withdrawOpinion } from "./opinions.ts";
import { changePurse, noteYear } from "./purses.ts";
import { reasonSwitched, switchReason } from "./reasons.ts";
import { pointRulesSet } from "./rules.ts";
import { pointsStaked, settleStakes } from "./stakes.ts";

const after = <Data>(type: EventType<Data>, derive: EventType<Data>["derive"]): Reaction =>
  reactTo(type, derive, "after");

const reactions: Reaction[] = [
  after(accountCreated, (db, { id, allowance }, header) =>
    changePurse(db, `account:${id}`, header, (purse) => ({
      ...purse,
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
  reactions,
  derivedTables: [
    "ceremonies",
    "purses",
    "account_years",
    "stakes",
    "opinions",
    "ratings",
    "point_rules",
    "hidden_reasons",
  ],
  migrations: [
    {
      version: 13,
      sql: `
        CREATE TABLE ceremonies (
          number    INTEGER PRIMARY KEY,
          due       INTEGER NOT NULL,
          at        INTEGER NOT NULL,
          fade      REAL NOT NULL,
          allowance REAL NOT NULL
        ) STRICT;

        CREATE TABLE purses (
          holder    TEXT NOT NULL,
          seq       INTEGER NOT NULL,
          at        INTEGER NOT NULL,
          up        REAL NOT NULL,
          meh       REAL NOT NULL,
          down      REAL NOT NULL,
          ceremony  INTEGER NOT NULL,
          bonus     REAL NOT NULL,
          week_left REAL NOT NULL,
          years     INTEGER NOT NULL,
          PRIMARY KEY (holder, seq)
        ) STRICT, WITHOUT ROWID;

        CREATE TABLE account_years (
          account INTEGER NOT NULL,
          year    INTEGER NOT NULL,
          active  INTEGER NOT NULL,
          gained  REAL NOT NULL,
          PRIMARY KEY (account, year)
        ) STRICT, WITHOUT ROWID;

        CREATE TABLE stakes (
          id         INTEGER PRIMARY KEY,
          at         INTEGER NOT NULL,
          giver      INTEGER NOT NULL,
          points     REAL NOT NULL,
          shares     TEXT NOT NULL,
          group_id   INTEGER NOT NULL,
          note       INTEGER,
          other_note INTEGER,
          link       INTEGER,
          ceremony   INTEGER NOT NULL,
          withdrawn  INTEGER NOT NULL,
          counts     INTEGER NOT NULL
        ) STRICT;
        CREATE INDEX stakes_by_giver ON stakes (giver);
        CREATE INDEX stakes_by_note ON stakes (note);
        CREATE INDEX stakes_by_other_note ON stakes (other_note);
        CREATE INDEX stakes_by_link ON stakes (link);

        CREATE TABLE opinions (
          id     INTEGER PRIMARY KEY,
          target TEXT NOT NULL,
          kind   TEXT NOT NULL,
          payer  TEXT NOT NULL
        ) STRICT;
        CREATE INDEX opinions_by_target ON opinions (target);

        CREATE TABLE ratings (
          event    INTEGER NOT NULL,
          rater    INTEGER NOT NULL,
          author   INTEGER NOT NULL,
          group_id INTEGER NOT NULL,
          kind     TEXT NOT NULL,
          at       INTEGER NOT NULL,
          PRIMARY KEY (rater, event)
        ) STRICT, WITHOUT ROWID;

        CREATE TABLE point_rules (group_id INTEGER PRIMARY KEY, rules TEXT NOT NULL) STRICT;
      `,
    },
    { version: 16, sql: "CREATE TABLE hidden_reasons (opinion INTEGER PRIMARY KEY) STRICT;" },
  ],
};
