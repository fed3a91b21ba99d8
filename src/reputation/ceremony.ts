import { z } from "zod";
import { accountNamed } from "../accounts/account.ts";
import type { Context } from "../core/context.ts";
import { requireRole } from "../groups/permissions.ts";
import type { Database } from "../ledger/database.ts";
import { defineEvent } from "../ledger/events.ts";
import { Refusal } from "../refusal.ts";
import { DAY, isoTime } from "../system/time.ts";
import { allowanceWith } from "./balance.ts";
import { requirePoints } from "./stakes.ts";
import { balanceOf, changeBalance, lastCeremony } from "./stored-balances.ts";

export const WEEK = 7 * DAY;

/** One row, whatever the size of the site. */
export const ceremonyHeld = defineEvent(
  "points.ceremony",
  z.object({ number: z.int(), due: z.int(), fade: z.number(), allowance: z.number() }),
  (db, data, { at }) => {
    db.run("INSERT INTO ceremonies VALUES (:number, :due, :at, :fade, :allowance)", {
      ...data,
      at,
    });
  },
);

export function nextCeremonyAt(db: Database): number {
  const last = db.value<number>(
    "SELECT coalesce((SELECT due FROM ceremonies ORDER BY number DESC), (SELECT created_at FROM accounts WHERE id = 1))",
  );
  return (last ?? 0) + WEEK;
}

function hold(context: Context, due: number): number {
  const { fade, allowance } = context.config;
  const number = lastCeremony(context.db) + 1;
  context.append(ceremonyHeld, { number, due, fade, allowance });
  return number;
}

export function holdDueCeremonies(context: Context): number[] {
  const held: number[] = [];
  while (nextCeremonyAt(context.db) <= context.now)
    held.push(hold(context, nextCeremonyAt(context.db)));
  return held;
}

/** Holds each that is due. If none is, it holds one early, and the week starts from now. */
export function holdCeremony(
  context: Context,
  { ifDue }: { ifDue?: boolean },
): { held: number[]; nextAt: string } {
  requireRole(context, "owner", "hold a ceremony");
  requirePoints(context);
  const held = holdDueCeremonies(context);
  if (held.length === 0 && !ifDue) held.push(hold(context, context.now));
  return { held, nextAt: isoTime(nextCeremonyAt(context.db)) };
}

export const bonusGranted = defineEvent(
  "points.bonus",
  z.object({ account: z.int(), points: z.number() }),
  (db, { account, points }, header) =>
    changeBalance(db, `account:${account}`, header, (balance) => ({
      ...balance,
      bonus: balance.bonus + points,
    })),
);

export function grantBonus(
  context: Context,
  handle: string,
  points: number,
): { handle: string; allowance: number } {
  const { db, config, caller } = context;
  requireRole(context, "owner", "grant a bonus");
  requirePoints(context);
  const { id } = accountNamed(db, handle);
  if (id === caller.account) throw new Refusal("forbidden", "Nobody can award themselves.");
  context.append(bonusGranted, { account: id, points });
  return {
    handle,
    allowance: allowanceWith(config.allowance, balanceOf(db, `account:${id}`).bonus),
  };
}
