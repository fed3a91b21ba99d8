import { resolve } from "node:path";
import pLimit from "p-limit";
import { BRANCH } from "../bundle/paths.ts";
import type { Instance } from "../instance/instance.ts";
import { messageOf } from "../refusal.ts";
import { git, isLocalPath } from "../system/git.ts";
import { MINUTE, SECOND } from "../system/time.ts";
import { type RemoteStatus, recordPush, remoteStatus } from "./remote-state.ts";

const PARALLEL_PUSHES = 8;
const SILENCE_LIMIT = 30 * SECOND;
const LONGEST_BACKOFF = 5 * MINUTE;

/** Pushes the bundle to the configured remotes. Each goes at its own pace. */
export class Remotes {
  readonly #instance: Instance;
  readonly #signal: AbortSignal | undefined;
  // Two lanes, so that no number of hanging remotes keeps a sound one waiting.
  readonly #soundLane = pLimit(PARALLEL_PUSHES);
  readonly #failingLane = pLimit(PARALLEL_PUSHES);
  readonly #running = new Map<string, Promise<void>>();

  constructor(instance: Instance, signal?: AbortSignal) {
    this.#instance = instance;
    this.#signal = signal;
  }

  /** Starts a push to each remote that lacks the commit. With `backOff`, a failing one may rest. */
  start(commit: string, { backOff }: { backOff: boolean }): void {
    const { ledger, config, clock, warn } = this.#instance;
    for (const url of config().remotes) {
      const status = remoteStatus(ledger.db, url, commit);
      if (status.upToDate || this.#running.has(url)) continue;
      if (backOff && isResting(status, clock())) continue;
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

  async #push(url: string, commit: string, before: RemoteStatus): Promise<void> {
    const { layout, ledger, warn } = this.#instance;
    const target = isLocalPath(url) ? resolve(layout.dir, url) : url;
    const error = await git(layout.bundle, ["push", "--progress", target, `+${commit}:${BRANCH}`], {
      silenceLimit: SILENCE_LIMIT,
      signal: this.#signal,
    }).then(() => null, messageOf);
    if (this.#signal?.aborted) return;
    if (error !== null && before.failures === 0) {
      warn(`The remote ${before.url} is behind, and will be tried again: ${error}`);
    }
    await ledger.write(({ db, now }) => recordPush(db, url, { commit, error, at: now }), {
      actor: null,
    });
  }
}

function isResting({ failures, triedAt }: RemoteStatus, now: number): boolean {
  if (failures === 0 || triedAt === null) return false;
  const rest = Math.min(SECOND * 2 ** (failures - 1), LONGEST_BACKOFF);
  return Math.abs(now - Date.parse(triedAt)) < rest;
}
