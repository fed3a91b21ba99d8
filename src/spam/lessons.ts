import { z } from "zod";
import type { Context } from "../core/context.ts";
import type { Reversal } from "../core/reversal.ts";
import { reversal } from "../core/reversal.ts";
import type { Database } from "../ledger/database.ts";
import { defineEvent } from "../ledger/events.ts";
import { DAY, dayOf } from "../system/time.ts";
import type { Example } from "./classifier/training.ts";
import { requirePolicyMaker } from "./policies/commands.ts";

// The filter is a function of the ledger: it is trained afresh on what these queries give. So an
// undo or an erasure unlearns, with no bookkeeping.

const MOST_OF_EACH_KIND = 8000;
/** A note that has stood unflagged for this long is taken for a good one. */
const PROBATION = 7 * DAY;

/** Erasable: `spam N` and `good N`, the texts. */
export const filterTaught = defineEvent(
  "filter.taught",
  z.object({ spam: z.int(), good: z.int() }),
  (db, _data, { seq }) => {
    db.run("INSERT INTO lessons VALUES (?, 1)", seq);
  },
);

export const lessonSwitched = defineEvent(
  "filter.switched",
  z.object({ lesson: z.int(), active: z.boolean() }),
  (db, { lesson, active }) => {
    db.run("UPDATE lessons SET active = ? WHERE seq = ?", Number(active), lesson);
  },
);

export function teachFilter(context: Context, examples: Example[]): { spam: number; good: number } {
  requirePolicyMaker(context);
  const spam = examples.filter(({ isSpam }) => isSpam).length;
  const texts = examples.map(({ text, isSpam }, index) => [
    `${isSpam ? "spam" : "good"} ${index}`,
    text,
  ]);
  const counts = { spam, good: examples.length - spam };
  context.append(filterTaught, counts, Object.fromEntries(texts));
  return counts;
}

function switchLesson(context: Context, lesson: number, active: boolean): void {
  requirePolicyMaker(context);
  context.append(lessonSwitched, { lesson, active });
}

export const LESSON_REVERSALS: Reversal[] = [
  reversal(filterTaught, (context, _data, { seq }) => switchLesson(context, seq, false)),
  reversal(lessonSwitched, (context, { lesson, active }) => switchLesson(context, lesson, !active)),
];

const IS_SPAM = `status = 'removed' AND posted_seq NOT IN (SELECT seq FROM undone_events) AND (
  removed_for IN ('spam', 'hammer')
  OR removed_for IS NULL AND id IN (SELECT note FROM flags WHERE reason = 'spam' AND outcome = 'upheld'))`;

const WAS_APPROVED = `id IN (SELECT note FROM noted_events WHERE type = 'note.approved' AND seq = action)
  OR id IN (SELECT note FROM flags WHERE outcome = 'dismissed')`;

const IS_GOOD = `status = 'visible' AND id NOT IN (SELECT note FROM flags WHERE outcome IS NULL)`;

/** The newest of each kind, and of the good ones first those that a moderator has judged. */
export function examplesOf(db: Database, now: number): Example[] {
  const notes = (where: string): string[] =>
    db.column(
      `SELECT value FROM notes CROSS JOIN contents ON seq = text_seq AND field = 'text'
       WHERE ${where} ORDER BY posted_at DESC LIMIT ${MOST_OF_EACH_KIND}`,
      { since: now - PROBATION },
    );
  const taught = (kind: string): string[] =>
    db.column(
      `SELECT value FROM lessons CROSS JOIN contents USING (seq)
       WHERE active AND field GLOB ? ORDER BY seq DESC LIMIT ${MOST_OF_EACH_KIND}`,
      `${kind} *`,
    );
  const spam = [...notes(IS_SPAM), ...taught("spam")].slice(0, MOST_OF_EACH_KIND);
  if (spam.length === 0) return [];
  const judged = [...notes(`${IS_GOOD} AND (${WAS_APPROVED})`), ...taught("good")];
  // Whatever else it was taught, it must know what this site's own notes look like.
  const unflagged = notes(`${IS_GOOD} AND posted_at < :since`).slice(
    0,
    Math.max(MOST_OF_EACH_KIND - judged.length, MOST_OF_EACH_KIND / 4),
  );
  const good = new Set([...judged.slice(0, MOST_OF_EACH_KIND), ...unflagged]);
  return [
    ...spam.map((text) => ({ text, isSpam: true })),
    ...[...good].map((text) => ({ text, isSpam: false })),
  ];
}

const TEACHING = [
  "note.removed",
  "note.restored",
  "note.approved",
  "note.erased",
  "note.imported",
  "action.undone",
  "flag.closed",
  "flag.reopened",
  "filter.taught",
  "filter.switched",
];

/** Changes whenever the examples may have, which they also do as the days pass. */
export function stampOfExamples(db: Database, now: number): string {
  const latest = TEACHING.map(
    (type) => db.value<number | null>("SELECT max(seq) FROM events WHERE type = ?", type) ?? 0,
  );
  return `${dayOf(now)} ${Math.max(...latest)}`;
}
