import type { Database } from "../ledger/database.ts";
import { sourcesOf, targetsOf } from "./link.ts";

/**
 * Each is a kind of link between two accounts, whose source is the `name` of its target, and whose
 * target is the `inverse` of its source. A new row is all that a new relationship takes.
 */
export const RELATIONSHIPS = [
  { name: "friend", inverse: "friend", needsConsent: true },
  { name: "enemy", inverse: "enemy", needsConsent: true },
  { name: "spouse", inverse: "spouse", needsConsent: true },
  { name: "parent", inverse: "child", needsConsent: true },
  { name: "employer", inverse: "employee", needsConsent: true },
  { name: "follower", inverse: "followed", needsConsent: false },
];

/** What one account can be to another: each end of each relationship. */
export const RELATIONS: string[] = [
  ...new Set(RELATIONSHIPS.flatMap(({ name, inverse }) => [name, inverse])),
];

/** Those to whom the account is this relation: for "employee", its employers. */
export function relatedTo(db: Database, account: number, relation: string): number[] {
  return RELATIONSHIPS.flatMap(({ name, inverse }) => [
    ...(name === relation ? targetsOf(db, name, account) : []),
    ...(inverse === relation ? sourcesOf(db, name, account) : []),
  ]);
}
