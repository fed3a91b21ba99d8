import { eventsWhere } from "../../core/actions.ts";
import { latestRevision, type Revision } from "../../ledger/chain.ts";
import { Database } from "../../ledger/database.ts";
import { isOf } from "../../ledger/events.ts";
import { Issuer } from "../../ledger/issuer.ts";
import type { Delta, Ledger } from "../../ledger/ledger.ts";
import { checkSuspects, type Suspects, suspectsAfter, suspectsOf } from "./existing.ts";
import {
  deltaOfList,
  EMPTY_LIST,
  type ListSnapshot,
  type MatchDelta,
  type MatchSnapshot,
  NO_MATCHES,
  NO_POLICIES,
  type PolicyDelta,
  type PolicySnapshot,
  withListChanges,
  withMatches,
  withPolicies,
} from "./snapshots.ts";
import { policiesChanged, policiesWhere, policyLists } from "./store.ts";

type ListIssuer = Issuer<ListSnapshot, PolicyDelta>;

/**
 * The policies in memory, as a chain of issuers that follows the ledger: one for each list, one
 * that combines them, and one for what they match. It only ever holds what is committed.
 */
export class PolicyCache {
  readonly combined = new Issuer<PolicySnapshot, PolicyDelta>(NO_POLICIES);
  readonly #ledger: Ledger;
  readonly #lists = new Map<string, ListIssuer>();
  #matches: Issuer<MatchSnapshot, MatchDelta> | undefined;
  /** The revision of the ledger that the lists are true to. */
  #seen: number;

  constructor(ledger: Ledger) {
    this.#ledger = ledger;
    // On a connection of its own, because the first use may be inside a command that rolls back.
    const db = new Database(ledger.db.path, { readonly: true });
    try {
      db.run("BEGIN");
      this.#seen = latestRevision(db).number;
      for (const { name } of policyLists(db))
        this.#revise(name, { added: policiesWhere(db, "list = ?", name), removed: [] });
    } finally {
      db.close();
    }
    ledger.revisions.listen((next, _previous, delta) => this.#follow(next, delta));
  }

  list(name: string): ListIssuer {
    const known = this.#lists.get(name);
    if (known) return known;
    const issuer: ListIssuer = new Issuer(EMPTY_LIST);
    issuer.listen((_next, _previous, delta) =>
      this.combined.issue(withPolicies(this.combined.current, delta), () => delta),
    );
    this.#lists.set(name, issuer);
    return issuer;
  }

  /** Worked out on first use, which must not be inside a command. */
  matches(): Issuer<MatchSnapshot, MatchDelta> {
    this.#ledger.refresh();
    if (this.#matches) return this.#matches;
    const { db } = this.#ledger;
    this.#matches = new Issuer(NO_MATCHES);
    this.#recheck(suspectsOf(db, [...this.combined.current.byKey.values()].flat()));
    this.combined.listen((_next, _previous, { added, removed }) =>
      this.#recheck(suspectsOf(db, [...added, ...removed])),
    );
    return this.#matches;
  }

  /** The combined revision as a command sees it, with what is not committed yet. Nobody is told. */
  asSeenBy(db: Database): PolicySnapshot {
    return [...this.#deltas(db).values()].reduce(withPolicies, this.combined.current);
  }

  #follow(next: Revision, delta: Delta): void {
    const { db } = this.#ledger;
    for (const [name, change] of this.#deltas(db)) this.#revise(name, change);
    this.#seen = next.number;
    if (this.#matches) this.#recheck(suspectsAfter(db, [...delta.events()]));
  }

  /** What each list's policies that were touched since come to now. Asking twice does no harm. */
  #deltas(db: Database): Map<string, PolicyDelta> {
    const touched = new Map<string, number[]>();
    for (const event of eventsWhere(db, "type = :type AND seq > :seen", {
      type: policiesChanged.name,
      seen: this.#seen,
    })) {
      if (!isOf(policiesChanged, event)) continue;
      const { list, added, restored, removed } = event.data;
      touched.set(
        list,
        [touched.get(list) ?? [], added.map(({ id }) => id), restored, removed].flat(),
      );
    }
    return new Map(
      [...touched].map(([name, ids]) => {
        const active = policiesWhere(
          db,
          "id IN (SELECT value FROM json_each(?))",
          JSON.stringify(ids),
        );
        return [name, deltaOfList(this.list(name).current, ids, active)];
      }),
    );
  }

  #revise(name: string, delta: PolicyDelta): void {
    const issuer = this.list(name);
    if (delta.added.length + delta.removed.length > 0)
      issuer.issue(withListChanges(issuer.current, delta), () => delta);
  }

  #recheck(suspects: Suspects): void {
    if (!this.#matches || suspects.notes.size + suspects.accounts.size === 0) return;
    const delta = checkSuspects(this.#ledger.db, this.combined.current, suspects);
    this.#matches.issue(withMatches(this.#matches.current, delta), () => delta);
  }
}
