import type { Instance } from "../instance/instance.ts";
import { hasPageChangedSince } from "../ledger/page-changes.ts";
import type { Publisher } from "../publish/publisher.ts";
import { Remotes } from "../publish/remotes.ts";
import { pause } from "../system/pause.ts";
import { SECOND } from "../system/time.ts";
import type { PublishingHealth } from "./health.ts";

/** How soon a write by another process is noticed. */
const LEDGER_POLL_MS = 100;
/** How soon anything else is: a new day, a changed template, a remote that is due again. */
const IDLE_ROUND = 2 * SECOND;

/** Publishes a lone change at once, and a stream of changes once per interval, until the signal. */
export async function keepPublished(
  instance: Instance,
  publisher: Publisher,
  { health, signal }: { health: PublishingHealth; signal: AbortSignal },
): Promise<void> {
  const { ledger, config } = instance;
  const remotes = new Remotes(instance, signal);
  const poll = setInterval(() => ledger.refresh(), LEDGER_POLL_MS);
  let wokenByChange = false;
  while (!signal.aborted) {
    const start = performance.now();
    let seen = ledger.revisions.current.number;
    try {
      const { committed, revision } = await publisher.publish({
        progress: health.progressed,
        signal,
      });
      seen = revision;
      health.succeeded({ committed });
      const head = publisher.heads.current;
      if (head) remotes.start(head, { backOff: true });
      if (committed && wokenByChange) {
        health.rests(config().publish_interval * SECOND);
        await pause(start + config().publish_interval * SECOND - performance.now(), signal);
      }
    } catch (error) {
      if (!signal.aborted) health.failed(error);
      await pause(IDLE_ROUND, signal);
    }
    const isStale = (): boolean => hasPageChangedSince(ledger.db, seen);
    wokenByChange = await ledger.revisions.until(isStale, { timeout: IDLE_ROUND, signal });
  }
  clearInterval(poll);
  await remotes.settled();
}
