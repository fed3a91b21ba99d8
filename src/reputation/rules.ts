import { z } from "zod";
import type { Context, Reading } from "../core/context.ts";
import { groupNamed, requireRole } from "../groups/permissions.ts";
import { defineEvent } from "../ledger/events.ts";
import { markGroupChanged } from "../notes/places.ts";
import { Refusal } from "../refusal.ts";
import { requirePoints } from "./stakes.ts";

const bound = z.number().min(0).optional();

export const pointRulesSchema = z.object({
  memberLeast: bound.describe("the least points with which a member's note is approved"),
  memberMost: bound.describe("the most"),
  otherLeast: bound.describe("the least for a non-member's note"),
  otherMost: bound.describe("the most"),
  requestLeast: bound.describe("the least for a request to join"),
  requestMost: bound.describe("the most"),
  price: bound.describe("what posting costs"),
  skipAbove: bound.describe("the standing above which a note skips the queue"),
});

export type PointRules = z.infer<typeof pointRulesSchema>;

export const pointRulesSet = defineEvent(
  "points.rules",
  z.object({ group: z.int(), rules: pointRulesSchema }),
  (db, { group, rules }, { seq }) => {
    markGroupChanged(db, group, seq);
    db.run("INSERT OR REPLACE INTO point_rules VALUES (?, ?)", group, JSON.stringify(rules));
  },
);

export function pointRulesOf(
  { db, config }: Pick<Reading, "db" | "config">,
  group: number,
): PointRules {
  const rules = config.points
    ? db.value<string>("SELECT rules FROM point_rules WHERE group_id = ?", group)
    : undefined;
  return JSON.parse(rules ?? "{}");
}

/** Changes the rules that are given. With `clear`, the others go. */
export function setPointRules(
  context: Context,
  { group: name, clear, ...changes }: PointRules & { group: string; clear?: boolean },
): { group: string; rules: PointRules } {
  const group = groupNamed(context, name);
  requireRole(context, "owner", `set what points do in ${group.name}`, group);
  requirePoints(context);
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const rules: PointRules = {
    ...(!clear && pointRulesOf(context, group.id)),
    ...Object.fromEntries(given),
  };
  for (const what of ["member", "other", "request"] as const) {
    if ((rules[`${what}Least`] ?? 0) > (rules[`${what}Most`] ?? Number.POSITIVE_INFINITY)) {
      throw new Refusal(
        "invalid_request",
        `${what}Least is above ${what}Most, so nothing could be approved.`,
      );
    }
  }
  context.append(pointRulesSet, { group: group.id, rules });
  return { group: group.name, rules };
}
