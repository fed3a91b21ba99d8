import { Map as PersistentMap } from "immutable";
import { keyOfRule, type Policy } from "./policy.ts";

// A snapshot never changes. The next one shares most of its memory, so a command can try out its
// own changes at little cost, and drop them if it is rolled back.

export interface PolicyDelta {
  added: Policy[];
  removed: Policy[];
}

/** The policies of all lists, filed so that a check costs the same however many there are. */
export interface PolicySnapshot {
  byKey: PersistentMap<string, readonly Policy[]>;
  /** How many keys begin with each kind, and with each phrase's first words. */
  starts: PersistentMap<string, number>;
}

export const NO_POLICIES: PolicySnapshot = { byKey: PersistentMap(), starts: PersistentMap() };

export function withPolicies(
  snapshot: PolicySnapshot,
  { added, removed }: PolicyDelta,
): PolicySnapshot {
  if (added.length + removed.length === 0) return snapshot;
  const [byKey, starts] = [snapshot.byKey.asMutable(), snapshot.starts.asMutable()];

  function file(policy: Policy, change: 1 | -1): void {
    const key = keyOfRule(policy);
    const others = byKey.get(key)?.filter(({ id }) => id !== policy.id) ?? [];
    const filed = change === 1 ? [...others, policy].sort((a, b) => a.id - b.id) : others;
    if (filed.length > 0) byKey.set(key, filed);
    else byKey.delete(key);

    const parts = policy.kind === "word" ? key.split(" ") : [policy.kind];
    for (let length = 1; length <= parts.length; length += 1) {
      const start = parts.slice(0, length).join(" ");
      const count = starts.get(start, 0) + change;
      if (count > 0) starts.set(start, count);
      else starts.delete(start);
    }
  }

  for (const policy of removed) file(policy, -1);
  for (const policy of added) file(policy, 1);
  return { byKey: byKey.asImmutable(), starts: starts.asImmutable() };
}

/** For each note and each account that matches, the ids of the policies, expired or not. */
export interface MatchSnapshot {
  notes: PersistentMap<number, readonly number[]>;
  accounts: PersistentMap<number, readonly number[]>;
}

/** What was checked again. An empty list is no match. */
export type MatchDelta = Record<keyof MatchSnapshot, Map<number, number[]>>;

export const NO_MATCHES: MatchSnapshot = { notes: PersistentMap(), accounts: PersistentMap() };

export function withMatches(snapshot: MatchSnapshot, delta: MatchDelta): MatchSnapshot {
  const revise = (of: keyof MatchSnapshot): MatchSnapshot["notes"] =>
    snapshot[of].withMutations((draft) => {
      for (const [id, policies] of delta[of]) {
        if (policies.length > 0) draft.set(id, policies);
        else draft.delete(id);
      }
    });
  return { notes: revise("notes"), accounts: revise("accounts") };
}
