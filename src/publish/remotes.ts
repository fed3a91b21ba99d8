import pLimit from "p-limit";
import type { Instance } from "../instance/instance.ts";
import { messageOf } from "../refusal.ts";
import type { GitObject } from "../system/repository.ts";
import { MINUTE, SECOND } from "../system/time.ts";
import { isRejection, type Push, pushOnTop, pushOver } from "./push.ts";
import {
  keepsErasedNotes,
  locationOf,
  type RemoteStatus,
  recordPush,
  remoteStatus,
} from "./remote-state.ts";

const PARALLEL_PUSHES = 8;
const SILENCE_LIMIT = 30 * SECOND;
const LONGEST_BACKOFF = 5 * MINUTE;
/** A forced push sends the whole bundle before it is refused, so it is not tried with every publish. */
const FORCE_AGAIN_AFTER = 60 * MINUTE;

/** What this process knows of a remote that forbids forced pushes. */
interface Unforceable {
  refusedAt: number;
  tip: GitObject;
}

/** Pushes the bundle to the configured remotes. Each goes at its own pace. */
export class Remotes {
  readonly #instance: Instance;
  readonly #signal: AbortSignal | undefined;
  // Two lanes, so that no number of hanging remotes keeps a sound one waiting.
  readonly #soundLane = pLimit(PARALLEL_PUSHES);
  readonly #failingLane = pLimit(PARALLEL_PUSHES);
  readonly #running = new Map<string, Promise<void>>();
  readonly #recentPushes = new Map<string, number[]>();
  readonly #unforceable = new Map<string, Unforceable>();

  constructor(instance: Instance, signal?: AbortSignal) {
    this.#instance = instance;
    this.#signal = signal;
  }

  /** Starts a push to each remote that needs one. With `backOff`, a failing one may rest. */
  start(commit: string, { backOff }: { backOff: boolean }): void {
    const { ledger, config, clock, warn } = this.#instance;
    for (const url of config().remotes) {
      const status = remoteStatus(ledger.db, url, commit);
      const isForceDue = status.takesForcedPushes === false && !this.#lateRefusalBy(url);
      if ((status.upToDate && !isForceDue) || this.#running.has(url)) continue;
      if (backOff && isResting(status, clock())) continue;
      if (this.#pushesInLastMinute(url).length >= config().pushes_per_minute) continue;
      const lane = status.failures > 0 ? this.#failingLane : this.#soundLane;
      const push = lane(() => this.#push(url, commit, status))
        .catch((error) => warn(messageOf(error)))
        .finally(() => this.#running.delete(url));
      this.#running.set(url, push);
    }
  }

  async settled(): Promise<void> {
    await Promise.all(this.#running.values());
  }

  #pushesInLastMinute(url: string): number[] {
    const now = this.#instance.clock();
    return (this.#recentPushes.get(url) ?? []).filter((at) => Math.abs(now - at) < MINUTE);
  }

  #lateRefusalBy(url: string): Unforceable | undefined {
    const known = this.#unforceable.get(url);
    const isLate = known && Math.abs(this.#instance.clock() - known.refusedAt) < FORCE_AGAIN_AFTER;
    return isLate ? known : undefined;
  }

  async #push(url: string, commit: string, before: RemoteStatus): Promise<void> {
    const { layout, ledger, clock, warn } = this.#instance;
    let takesForce = before.takesForcedPushes;
    let error: string | null = null;
    try {
      takesForce = await this.#overOrOnTop(url, before, {
        repository: layout.bundle,
        commit,
        target: locationOf(layout, url),
        silenceLimit: SILENCE_LIMIT,
        signal: this.#signal,
      });
    } catch (failure) {
      error = messageOf(failure);
      this.#unforceable.delete(url);
    }
    this.#recentPushes.set(url, [...this.#pushesInLastMinute(url), clock()]);
    if (this.#signal?.aborted) return;
    if (error !== null && before.failures === 0) {
      warn(`The remote ${before.url} is behind, and will be tried again: ${error}`);
    }
    if (takesForce === false && before.takesForcedPushes !== false) {
      warn(keepsErasedNotes(before.url));
    }
    await ledger.write(
      ({ db, now }) => recordPush(db, url, { commit, error, takesForce, at: now }),
      { actor: null },
    );
  }

  /** Gives what is now known of whether the remote takes forced pushes. */
  async #overOrOnTop(url: string, before: RemoteStatus, push: Push): Promise<boolean | null> {
    const late = this.#lateRefusalBy(url);
    if (late) {
      late.tip = await pushOnTop(push, late.tip);
      return false;
    }
    try {
      const { wasForced } = await pushOver(push);
      this.#unforceable.delete(url);
      // A remote that once refused, and now needs no force, has been made anew.
      return wasForced || before.takesForcedPushes ? true : null;
    } catch (error) {
      if (!isRejection(error)) throw error;
      // If this fails too, it was not the force that the remote minded.
      const tip = await pushOnTop(push, this.#unforceable.get(url)?.tip).catch(() => {
        throw error;
      });
      this.#unforceable.set(url, { refusedAt: this.#instance.clock(), tip });
      return false;
    }
  }
}

function isResting({ failures, triedAt }: RemoteStatus, now: number): boolean {
  if (failures === 0 || triedAt === null) return false;
  const rest = Math.min(SECOND * 2 ** (failures - 1), LONGEST_BACKOFF);
  return Math.abs(now - Date.parse(triedAt)) < rest;
}
