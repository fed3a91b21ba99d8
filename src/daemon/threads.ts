import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { MessageChannel, type MessagePort, Worker } from "node:worker_threads";
import type { Master } from "../master.ts";
import { BUILT_FOLDER, isCheckout } from "../publish/script.ts";
import { PACKAGE_ROOT } from "../system/package.ts";
import { Thread } from "../system/thread.ts";
import { type Jobs, type Listeners, offerJobs, type ThreadData } from "./jobs.ts";

/** Most of what these threads make is garbage at once, and a larger nursery would only cost memory. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 12 };

/** A thread with a master of its own on the same folder, which does any of the jobs in jobs.ts. */
export function newThread(master: Master, listeners: Partial<Listeners> = {}): Thread<Jobs> {
  return new Thread(() => start(master), { ...listeners, warn: master.warn });
}

function start({ layout, config, clock }: Master): Worker | MessagePort {
  const workerData: ThreadData = { dir: layout.dir, settings: config() };
  // A clock that is not the system's cannot be given to another thread, so its jobs stay in this one.
  if (clock !== Date.now) {
    const { port1, port2 } = new MessageChannel();
    offerJobs(port2, workerData, clock);
    return port1;
  }
  const options = { workerData, resourceLimits: RESOURCE_LIMITS };
  if (!isCheckout) return new Worker(join(BUILT_FOLDER, "thread.cjs"), options);
  // A thread does not inherit the loader with which a checkout runs TypeScript.
  const loader = createRequire(import.meta.url).resolve("tsx/esm/api");
  const entry = pathToFileURL(join(PACKAGE_ROOT, "scripts/thread.ts")).href;
  const code = `require(${JSON.stringify(loader)}).register(); import(${JSON.stringify(entry)});`;
  return new Worker(code, { ...options, eval: true, execArgv: [] });
}
