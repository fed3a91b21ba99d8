import { setMaxListeners } from "node:events";
import type { Master } from "../master.ts";
import { keepPublished } from "../publish/schedule.ts";
import { codeOf, messageOf, Refusal } from "../refusal.ts";
import { SECOND } from "../system/time.ts";
import { Trouble } from "../system/trouble.ts";
import { doChores } from "./chores.ts";
import { createApp } from "./server.ts";

/** How long requests that are under way may take to finish when the server stops. */
const GRACE = 3 * SECOND;

export interface Serving {
  /** Where it listens, which behind a proxy is not the master's URL. */
  address: string;
  stop(): Promise<void>;
}

/** Answers HTTP, keeps the bundle published, and sends the mail. */
export async function serve(master: Master, at: { host: string; port: number }): Promise<Serving> {
  const publisher = await master.publisher();
  const publishing = new Trouble(master.warn, "Publishing works again.");
  const stopping = new AbortController();
  const { signal } = stopping;
  setMaxListeners(0, signal);
  const services = { master, publisher, publishing, stopping: signal };
  const app = await createApp(services);
  // Published before anyone can ask, so that the first pull finds a bundle.
  await publisher.publish().catch((error) => publishing.failed(error));
  const address = await app.listen(at).catch((error) => {
    const cause = codeOf(error) === "EADDRINUSE" ? "it is in use" : messageOf(error);
    throw new Refusal(
      "conflict",
      `Cannot listen on port ${at.port} of ${at.host}: ${cause}. Choose another with --port or --host.`,
    );
  });
  const background = Promise.all([
    keepPublished(master, publisher, { trouble: publishing, signal }),
    doChores(services),
  ]);
  return {
    address,
    async stop() {
      stopping.abort();
      const sweep = setInterval(() => app.server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => app.server.closeAllConnections(), GRACE);
      await Promise.all([app.close(), background]);
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}
