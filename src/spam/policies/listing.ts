import { z } from "zod";
import type { Reading } from "../../core/context.ts";
import { ORDERS } from "../../moderation/search.ts";
import { requirePolicyMaker } from "../permission.ts";
import type { PolicyCache } from "./cache.ts";
import { policyViewSchema, viewOfPolicy } from "./commands.ts";
import { hashedEmail } from "./policy.ts";
import type { MatchSnapshot } from "./snapshots.ts";
import { policiesWhere, requireList } from "./store.ts";

const LISTED_POLICIES = 100;

export const listedPoliciesSchema = z.object({
  policies: z.array(policyViewSchema.extend({ notes: z.array(z.int()), accounts: z.int() })),
  next: z.int().nullable(),
});
export type ListedPolicies = z.infer<typeof listedPoliciesSchema>;

/** The newest first, each with the notes that it matches now. */
export function listPolicies(
  reading: Reading,
  cache: PolicyCache,
  { list, text, skip = 0 }: { list?: string; text?: string; skip?: number },
): ListedPolicies {
  const { db } = reading;
  const moderated = requirePolicyMaker(reading);
  const found = policiesWhere(
    db,
    `list = coalesce(:list, list) AND (instr(lower(contents.value), lower(:text)) OR contents.value ->> 0 = :email)
     ORDER BY id DESC LIMIT ${LISTED_POLICIES + 1} OFFSET :skip`,
    {
      list: list && requireList(db, list).name,
      text: text ?? "",
      email: hashedEmail(text ?? ""),
      skip,
    },
  );
  const matches = cache.matches();
  const policies = found.slice(0, LISTED_POLICIES).map((policy) => {
    const matching = (of: MatchSnapshot["notes"]): number[] => [
      ...of
        .toSeq()
        .filter((ids) => ids.includes(policy.id))
        .keys(),
    ];
    const notes = db.column<number>(
      `SELECT id FROM notes WHERE id IN (SELECT value FROM json_each(:ids)) AND NOT removed AND ${moderated.where}
       ORDER BY ${ORDERS.best}`,
      { ...moderated.values, ids: JSON.stringify(matching(matches.notes)) },
    );
    return { ...viewOfPolicy(db, policy), notes, accounts: matching(matches.accounts).length };
  });
  return { policies, next: found.length > LISTED_POLICIES ? skip + LISTED_POLICIES : null };
}
