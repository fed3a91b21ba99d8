import { handleOf } from "../../access/account.ts";
import type { Context } from "../../access/context.ts";
import type { Remit } from "../../access/remit.ts";
import type { Database } from "../../ledger/database.ts";
import { isOf } from "../../ledger/feature.ts";
import { type Note, notesWhere, requireNote, type Status } from "../../notes/note.ts";
import { HELD, turnOff, turnOn } from "../../notes/status.ts";
import { type Glimpse, glimpseOf } from "../glimpse.ts";
import { BY_PROTECTION, findingFor, recordFindings } from "../protections/findings.ts";
import { ORDERS } from "../search.ts";
import type { PolicyBook } from "./book.ts";
import { checkSuspects, subjectOfNote, suspectsOf } from "./existing.ts";
import { policiesMatching } from "./matching.ts";
import type { Policy } from "./policy.ts";
import { findList } from "./store.ts";

export interface Effects {
  /** The existing notes that the new policies match, the best rated first. */
  matches: (Glimpse & { status: Status })[];
  accounts: string[];
  /** Those of them that went to the queue. */
  held: number[];
  /** The notes that policies alone had held, and that none matches any more. */
  released: number[];
}

/** `remit` bounds what is shown and held. With `newOnly`, existing notes are only shown. */
export function takeEffect(
  context: Context,
  book: PolicyBook,
  { added, remit, newOnly = false }: { added: Policy[]; remit: Remit; newOnly?: boolean },
): Effects {
  const { db, now } = context;
  const revision = book.asSeenBy(db);
  const news = new Map(
    added.filter((policy) => policy.do !== "allow").map((policy) => [policy.id, policy]),
  );
  const checked = checkSuspects(db, revision, suspectsOf(db, [...news.values()]), now);
  const matching = (of: Map<number, number[]>): number[] =>
    [...of].filter(([, ids]) => ids.some((id) => news.has(id))).map(([id]) => id);

  const notes = [
    ...notesWhere(
      db,
      `id IN (SELECT value FROM json_each(:ids)) AND NOT removed AND ${remit.where} ORDER BY ${ORDERS.best}`,
      {
        ...remit.values,
        ids: JSON.stringify(matching(checked.notes)),
      },
    ),
  ];
  const mayHold = !newOnly && context.config.protect_policies === "on";
  // Another site's list does not overrule this site's moderators.
  const isForeign = added[0] !== undefined && Boolean(findList(db, added[0].list)?.key);
  const held = notes.filter(
    (note) => mayHold && note.status === "visible" && !(isForeign && wasApproved(db, note)),
  );
  const policiesOf = ({ id }: Note): Policy[] =>
    checked.notes.get(id)?.flatMap((each) => news.get(each) ?? []) ?? [];
  for (const note of held) {
    turnOn(context, HELD, note, BY_PROTECTION);
    recordFindings(context, note.id, policiesOf(note).map(findingFor), false);
  }
  return {
    matches: notes.map((note) => ({
      ...glimpseOf(db, note, policiesOf(note)[0]?.value),
      status: note.status,
    })),
    accounts: matching(checked.accounts).flatMap((id) => handleOf(db, id) ?? []),
    held: held.map(({ id }) => id),
    released: releaseUnmatched(context, book),
  };
}

/** Whether someone approved its present text, or undid its being held. */
function wasApproved(db: Database, { id, textSeq }: Note): boolean {
  return Boolean(
    db.value(
      `SELECT 1 FROM noted_events
       WHERE note = ? AND seq > ? AND type = 'note.approved' AND actor NOT NULL
         AND (seq = action OR action IN undos)`,
      id,
      textSeq,
    ),
  );
}

/** An undo knows only its own action, and not which other policies have come or gone since. */
export function settleAfterUndo(context: Context, book: PolicyBook): void {
  const { db, now } = context;
  const revision = book.asSeenBy(db);
  for (const event of context.appended.filter((each) => isOf(HELD.off, each))) {
    const note = requireNote(db, event.data.id);
    const policies = policiesMatching(revision, subjectOfNote(db, note), now);
    if (policies.length === 0) continue;
    turnOn(context, HELD, note, BY_PROTECTION);
    recordFindings(context, note.id, policies.map(findingFor), false);
  }
  releaseUnmatched(context, book);
}

export function releaseUnmatched(context: Context, book: PolicyBook): number[] {
  const { db, now } = context;
  const revision = book.asSeenBy(db);
  const held = notesWhere(
    db,
    `status = 'pending' AND held_for = :cause
     AND (SELECT by_policies_alone FROM screenings WHERE note = notes.id) ORDER BY id`,
    { cause: BY_PROTECTION },
  );
  const free = [...held].filter(
    (note) => policiesMatching(revision, subjectOfNote(db, note), now).length === 0,
  );
  for (const note of free) turnOff(context, HELD, note);
  return free.map(({ id }) => id);
}
