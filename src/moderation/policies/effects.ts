import { handleOf } from "../../access/account.ts";
import type { Context } from "../../access/context.ts";
import type { Remit } from "../../access/remit.ts";
import { notesWhere, type Status } from "../../notes/note.ts";
import { HELD, turnOff, turnOn } from "../../notes/status.ts";
import { type Glimpse, glimpseOf } from "../glimpse.ts";
import { BY_PROTECTION, findingFor, recordFindings } from "../protections/findings.ts";
import { ORDERS } from "../search.ts";
import type { PolicyBook } from "./book.ts";
import { checkSuspects, subjectOfNote, suspectsOf } from "./existing.ts";
import { policiesMatching } from "./matching.ts";
import type { Policy } from "./policy.ts";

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
  const held = newOnly ? [] : notes.filter(({ status }) => status === "visible");
  for (const note of held) {
    const policies = checked.notes.get(note.id)?.flatMap((id) => news.get(id) ?? []) ?? [];
    turnOn(context, HELD, note, BY_PROTECTION);
    recordFindings(context, note.id, policies.map(findingFor), false);
  }
  return {
    matches: notes.map((note) => ({ ...glimpseOf(db, note), status: note.status })),
    accounts: matching(checked.accounts).flatMap((id) => handleOf(db, id) ?? []),
    held: held.map(({ id }) => id),
    released: releaseUnmatched(context, book),
  };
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
