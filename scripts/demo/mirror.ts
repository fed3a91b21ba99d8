import { cpSync } from "node:fs";
import { join } from "node:path";
import fastifyStatic from "@fastify/static";
import Fastify from "fastify";
import { inject } from "../../src/mirror/inject.ts";
import { pull } from "../../src/mirror/pull.ts";
import { watch } from "../../src/mirror/watch.ts";
import { SECOND } from "../../src/system/time.ts";
import { DEMO_SITE } from "./master.ts";

/** A mirror as anyone would run it: a folder of files, a web server, and a pull that watches. */
export async function startMirror(
  source: string,
  root: string,
  at: { host: string; port: number },
): Promise<{ stop(): Promise<void> }> {
  cpSync(DEMO_SITE, root, { recursive: true });
  const job = { source, dest: join(root, "notes"), state: `${root}-state` };
  // For readers without scripts.
  const injectNotes = (): Promise<unknown> => inject({ site: root, from: job.dest });
  await pull(job);
  await injectNotes();
  const stopping = new AbortController();
  const watching = watch({
    ...job,
    interval: SECOND,
    signal: stopping.signal,
    warn: console.warn,
    async onPull({ changed, revision }) {
      if (!changed) return;
      console.log(`The mirror pulled revision ${revision}.`);
      await injectNotes();
    },
  });
  const server = Fastify({ forceCloseConnections: true });
  await server.register(fastifyStatic, { root, redirect: true });
  await server.listen(at);
  return {
    async stop() {
      stopping.abort();
      await Promise.all([watching, server.close()]);
    },
  };
}
