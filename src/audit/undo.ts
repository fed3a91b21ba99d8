import { z } from "zod";
import type { RunBatch, Viewer } from "../core/context.ts";
import type { Database } from "../ledger/database.ts";
import { importStarted } from "../notes/imported.ts";
import { Refusal } from "../refusal.ts";
import { restBetweenBatches } from "../system/pause.ts";
import { noProgress, type Progress } from "../system/progress.ts";
import { sentenceOf } from "./sentences.ts";
import { takeBack, UndoTally } from "./take-back.ts";
import { cutIntoBatches, type EventOutline, isConsequence, isMove } from "./undo-batches.ts";
import {
  firstEventOf,
  planUndo,
  type UndoPlan,
  type UndoRequest,
  undoneAlready,
} from "./undo-plan.ts";

/** Up to so many events are taken back in one transaction. */
const MOST_AT_ONCE = 500;

export const undoneSchema = z.object({
  undid: z.int(),
  /** How many events were taken back, and the notes that they were about. */
  events: z.int(),
  notes: z.array(z.int()),
  /** What has been changed again or erased since, and stays as it is. */
  left: z.array(z.object({ event: z.int(), note: z.int().nullable() })),
  /** What the action did, in a sentence. */
  was: z.string(),
});
export type Undone = z.infer<typeof undoneSchema>;

export interface UndoJob {
  viewer: Viewer;
  /** Runs a command as the viewer, and rolls it back if this is a preview. */
  run: RunBatch;
  /** Lends a copy of the master. The viewer is told what `run` does there, but not what `rehearse` does. */
  withCopy<T>(work: (copy: { run: RunBatch; rehearse: RunBatch }) => Promise<T>): Promise<T>;
  preview?: boolean;
  progress?: Progress;
}

/**
 * Takes back an action, last event first. A large one is a long job: all of it is tried on a copy,
 * and then committed in short batches under one action.
 */
export async function undo(job: UndoJob, request: UndoRequest): Promise<Undone> {
  const { db } = job.viewer;
  const plan = await planUndo(job.viewer, request);
  const { events, notes, left } =
    plan.events.length <= MOST_AT_ONCE
      ? await runBatches(db, job.run, plan, [plan.events])
      : await runLongJob(job, plan);
  const first = firstEventOf(db, plan.action);
  return {
    undid: plan.action,
    events,
    notes: [...notes].sort((a, b) => a - b),
    left: left.toSorted(inOrderOfUndoing).map(({ seq, note }) => ({ event: seq, note })),
    was: first ? sentenceOf(db, first) : "",
  };
}

function inOrderOfUndoing(a: EventOutline, b: EventOutline): number {
  return Number(isConsequence(a)) - Number(isConsequence(b)) || b.seq - a.seq;
}

async function runLongJob(job: UndoJob, planned: UndoPlan): Promise<UndoTally> {
  const { viewer, withCopy, preview, progress = noProgress } = job;
  const batches = await cutIntoBatches(viewer.db, planned.events);
  const plan = { ...planned };
  const runAll = (run: RunBatch, step: string): Promise<UndoTally> =>
    runBatches(viewer.db, run, plan, batches, (done) => progress(step, done, plan.events.length));

  // Any event may be refused, and the first batch must know whether the last will leave a move.
  if (batches.length > 1 && (!preview || plan.events.some(isMove))) {
    const { left } = await withCopy(({ rehearse }) => runAll(rehearse, "Checking events"));
    plan.leavesMove ||= left.some(isMove);
  }
  if (preview) return withCopy(({ run }) => runAll(run, "Previewing events"));
  return runAll(job.run, "Undoing events");
}

async function runBatches(
  db: Database,
  run: RunBatch,
  plan: UndoPlan,
  batches: EventOutline[][],
  onProgress?: (done: number) => void,
): Promise<UndoTally> {
  const tally = new UndoTally();
  const silent = plan.events.some(({ type }) => type === importStarted.name);
  let action: number | undefined;
  let done = 0;
  for (const batch of batches) {
    if (done > 0) await restBetweenBatches();
    await run(
      (context) => {
        tally.add(takeBack(context, plan, batch));
        action ??= context.appended[0]?.action;
        // Within the transaction, so that a small undo which is refused leaves nothing behind.
        if (batch === batches.at(-1) && tally.events === 0) throw nothingTakenBack(db, plan, tally);
      },
      { action, silent },
    );
    done += batch.length;
    onProgress?.(done);
  }
  return tally;
}

function nothingTakenBack(db: Database, plan: UndoPlan, { left }: UndoTally): Refusal {
  if (left.length === 0) return undoneAlready(db, plan.events);
  return new Refusal(
    "conflict",
    plan.leavesMove && left.every(isConsequence)
      ? `That only followed from the rest of action ${plan.action}. Undo all of it, or approve the note.`
      : "All of that has been changed again or erased since. Undo the later action first.",
  );
}
