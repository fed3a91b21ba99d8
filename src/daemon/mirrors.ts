import { BRANCH } from "../bundle/paths.ts";
import type { Master } from "../master.ts";
import { newsOf, tellOwners } from "../mirror-watch/alerts.ts";
import { lastLook } from "../mirror-watch/last-look.ts";
import { type Mirror, mirrorsOf } from "../mirror-watch/mirror.ts";
import { isLookDue, isTurnDue } from "../mirror-watch/schedule.ts";
import { FailureLog } from "../system/failure-log.ts";
import { pause } from "../system/pause.ts";
import { looseTipOf } from "../system/repository.ts";
import { SECOND } from "../system/time.ts";
import { newThread } from "./threads.ts";

const ROUND = SECOND / 2;
const REST_AFTER_FAILURE = 10 * SECOND;

/** Looks at each mirror when it is due, and tells the owners. Each goes at its own pace. */
export async function watchMirrors(master: Master, signal: AbortSignal): Promise<void> {
  const { layout, ledger, config, clock, warn } = master;
  const failures = new FailureLog(warn, "Watching the mirrors works again.");
  // Not shared with other jobs, whose long statements would make a sound mirror seem slow.
  const thread = newThread(master);
  const running = new Map<string, Promise<unknown>>();

  async function tend(mirror: Mirror): Promise<void> {
    const last = lastLook(ledger.db, mirror);
    if (isLookDue(last, looseTipOf(layout.bundle, BRANCH), clock())) {
      await thread.run((jobs) => jobs.lookAtMirror(mirror, isTurnDue(last, clock())));
      failures.succeeded();
    }
    // A command may have looked too.
    if (!newsOf(ledger.db, config(), mirror)) return;
    const told = await master.run({ account: null }, (context) => tellOwners(context, mirror));
    if (told) warn(told);
  }

  async function rest(error: unknown): Promise<void> {
    if (!signal.aborted) failures.failed(error);
    await pause(REST_AFTER_FAILURE, signal);
  }

  while (!signal.aborted) {
    for (const mirror of mirrorsOf(config()).filter(({ id }) => !running.has(id))) {
      const tending = tend(mirror).catch(rest);
      running.set(
        mirror.id,
        tending.finally(() => running.delete(mirror.id)),
      );
    }
    await pause(ROUND, signal);
  }
  await Promise.all([thread.end(), ...running.values()]);
}
