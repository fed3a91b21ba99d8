import { z } from "zod";
import type { Context } from "../core/context.ts";
import { Refusal } from "../refusal.ts";

export function needsHumanCheck({ caller, config }: Pick<Context, "caller" | "config">): boolean {
  return (
    config.human_check && caller.account === null && caller.ip !== undefined && !caller.isVouchedFor
  );
}

/** Spends the caller's proof. If the command is refused later, that is rolled back, and the proof can be sent again. */
export function requireHuman(context: Context): void {
  const { db, caller, now } = context;
  const { proof } = caller;
  if (proof === "wrong") {
    throw new Refusal("human_check_failed", "The human check was not passed. Try it again.");
  }
  if (!needsHumanCheck(context)) return;
  if (!proof) {
    throw new Refusal(
      "human_check_needed",
      "An anonymous note or flag needs a proof. Solve a challenge from /api/v1/challenge, or send a token.",
    );
  }
  db.run("DELETE FROM spent_challenges WHERE expires_at < ?", now);
  const isFresh =
    now <= proof.expiresAt &&
    db.run("INSERT OR IGNORE INTO spent_challenges VALUES (:challenge, :expiresAt)", proof) === 1;
  if (!isFresh) {
    throw new Refusal(
      "human_check_expired",
      "The human check has expired or was used. Try it again.",
    );
  }
}

export const challengeSchema = z.object({
  algorithm: z.string(),
  challenge: z.string(),
  maxnumber: z.int().optional(),
  salt: z.string(),
  signature: z.string(),
});
