import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";

const TURN_MS = 10;

/** Sleeps, or less long if the signal fires. */
export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  await sleep(Math.max(0, milliseconds), undefined, { signal }).catch(() => {});
}

/** For long loops in a server: awaiting the result lets requests in every few milliseconds. */
export function takingTurns(): () => Promise<void> {
  let turnStart = performance.now();
  return async () => {
    if (performance.now() - turnStart < TURN_MS) return;
    await nextTurn();
    turnStart = performance.now();
  };
}
