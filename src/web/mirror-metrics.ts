import { Gauge, Registry } from "prom-client";
import type { Instance } from "../instance/instance.ts";
import { mirrorStateSchema } from "../mirror-watch/last-look.ts";
import { mirrorStatuses } from "../mirror-watch/status.ts";
import { SECOND } from "../system/time.ts";

/** Made anew for each request, since the list of mirrors may change. It is empty where there are none. */
export function mirrorMetrics(instance: Instance): Registry {
  const registry = new Registry();
  const mirrors = mirrorStatuses(instance);
  if (mirrors.length === 0) return registry;
  const gauge = (name: string, help: string): Gauge =>
    new Gauge({
      name: `mirrornotes_mirror_${name}`,
      help,
      labelNames: ["url", "state"],
      registers: [registry],
    });
  const states = gauge(
    "state",
    "1 for the state in which a mirror was last seen, 0 for the others.",
  );
  const overdue = gauge("overdue", "1 once it has not been current for mirror_grace_minutes.");
  const revisions = gauge("revisions_behind", "The revisions by which it is behind.");
  const lag = gauge("lag_seconds", "For how long it has not been current.");
  for (const { url, since, ...mirror } of mirrors) {
    for (const state of mirrorStateSchema.options)
      states.set({ url, state }, Number(mirror.state === state));
    overdue.set({ url }, Number(mirror.overdue));
    revisions.set({ url }, mirror.revisionsBehind ?? 0);
    lag.set({ url }, since ? Math.max(0, instance.clock() - Date.parse(since)) / SECOND : 0);
  }
  return registry;
}
