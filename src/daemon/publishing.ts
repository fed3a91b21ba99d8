import { Issuer } from "../ledger/issuer.ts";
import type { Master } from "../master.ts";
import type { Head } from "../publish/head.ts";
import type { Publisher } from "../publish/publisher.ts";
import { Remotes } from "../publish/remotes.ts";
import { watchChanges } from "../publish/urgency.ts";
import { machineFault, messageOf } from "../refusal.ts";
import { FailureLog } from "../system/failure-log.ts";
import { pause } from "../system/pause.ts";
import { SECOND } from "../system/time.ts";
import { watchForCrowd } from "./crowds.ts";
import type { Watchers } from "./watchers.ts";

/** How soon a write or a publish by another process is noticed. */
const POLL_MS = 100;
/** How soon anything else is: a new day, a changed template, a remote that is due again. */
const IDLE_ROUND = 2 * SECOND;
/** Under a crowd of writes, publishing rests this many times as long as its last commit took. */
const REST_IN_CROWD = 8;
const LONGEST_REST_IN_CROWD = 10 * SECOND;
/** How long the next part of a backlog waits for a watching mirror to take the last. */
const MIRROR_PATIENCE = 3 * SECOND;
/** How many notes that could wait go along with an urgent change, while publishing rests. */
const SHARE_WHILE_RESTING = 200;

/** What the thread that answers requests hears of publishing. */
export interface PublishingNews {
  headMoved(head: Head | undefined): void;
  progressed(): void;
  rests(milliseconds: number): void;
  succeeded(result: { committed: boolean }): void;
  failed(message: string): void;
}

interface Surroundings {
  news: PublishingNews;
  watchers: Watchers;
  signal: AbortSignal;
}

/**
 * Publishes a lone change at once, and a stream of changes once per interval, until the signal.
 * What is urgent never waits. A long backlog goes out in parts, at the pace of the watching mirrors.
 */
export async function keepPublished(master: Master, given: Surroundings): Promise<void> {
  const { ledger } = master;
  const { news, signal } = given;
  const publisher = await master.publisher();
  const remotes = new Remotes(master, signal);
  const stopListening = publisher.heads.listen((head) => news.headMoved(head));
  const poll = setInterval(() => {
    ledger.refresh();
    publisher.followHead();
  }, POLL_MS);
  const rounds = new Issuer<number, void>(0);
  const tending = keepTended(master, publisher, rounds, signal);
  const progress = atMostEverySecond(() => news.progressed());

  let restEnd = 0;
  let wokenByChange = false;
  while (!signal.aborted) {
    const start = performance.now();
    const isResting = start < restEnd;
    const wasCrowded = watchForCrowd(ledger);
    let [seen, isBehind] = [ledger.revisions.current.number, false];
    try {
      const share = isResting ? SHARE_WHILE_RESTING : undefined;
      const result = await publisher.commitNext({ share, progress, signal });
      [seen, isBehind] = [result.revision, result.isBehind];
      news.succeeded({ committed: result.committed });
      rounds.issue(rounds.current + 1);
      const head = publisher.heads.current;
      if (head) remotes.start(head, { backOff: true });
      if (result.committed && !isResting) {
        const now = performance.now();
        const interval = wokenByChange && !isBehind ? master.config().publish_interval * SECOND : 0;
        const forCrowd = Math.min(REST_IN_CROWD * (now - start), LONGEST_REST_IN_CROWD);
        restEnd = Math.max(start + interval, wasCrowded() ? now + forCrowd : 0);
      }
    } catch (error) {
      if (!signal.aborted) news.failed(messageOf(machineFault(error) ?? error));
      await pause(IDLE_ROUND, signal);
    }

    const changes = watchChanges(ledger.db, seen);
    const isUrgent = (): boolean => changes().has("urgent");
    const rest = restEnd - performance.now();
    if (rest > 0) {
      news.rests(rest);
      if (await ledger.revisions.until(isUrgent, { timeout: rest, signal })) continue;
      restEnd = 0;
    }
    if (isBehind) {
      // The part that ends the backlog then starts no interval, since it is no lone change.
      wokenByChange = false;
      await awaitMirror(master, publisher.heads.current, isUrgent, given);
    } else {
      const isStale = (): boolean => changes().size > 0;
      wokenByChange = await ledger.revisions.until(isStale, { timeout: IDLE_ROUND, signal });
    }
  }
  clearInterval(poll);
  await Promise.all([tending, remotes.settled()]);
  stopListening();
}

/** A mirror that is given more than it can take would make the next removal wait behind all of it. */
async function awaitMirror(
  { ledger }: Master,
  head: Head | undefined,
  isUrgent: () => boolean,
  { watchers, signal }: Surroundings,
): Promise<void> {
  if (!watchers.exist) return;
  const over = new AbortController();
  const patience = { timeout: MIRROR_PATIENCE, signal: AbortSignal.any([signal, over.signal]) };
  await Promise.race([
    watchers.pulled.until((pulled) => pulled?.commit === head?.commit, patience),
    ledger.revisions.until(isUrgent, patience),
  ]);
  over.abort();
}

/** Beside publishing, since packing a large repository takes long. */
async function keepTended(
  { warn }: Master,
  publisher: Publisher,
  rounds: Issuer<number, void>,
  signal: AbortSignal,
): Promise<void> {
  const failures = new FailureLog(warn, "Packing the bundle works again.");
  let tended = 0;
  while (!signal.aborted) {
    if (!(await rounds.until((round) => round > tended, { timeout: IDLE_ROUND, signal }))) continue;
    tended = rounds.current;
    await publisher.tend({ signal }).then(
      () => failures.succeeded(),
      (error) => signal.aborted || failures.failed(error),
    );
  }
}

function atMostEverySecond(call: () => void): () => void {
  let last = 0;
  return () => {
    if (performance.now() - last < SECOND) return;
    last = performance.now();
    call();
  };
}
