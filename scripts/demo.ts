import { once } from "node:events";
import { join } from "node:path";
import { stopSignal } from "../src/cli/output.ts";
import { siteCreator } from "../src/groups/permissions.ts";
import { messageOf } from "../src/refusal.ts";
import { CREATOR_HANDLE } from "../src/sign-in/new-accounts.ts";
import { printLink } from "../src/sign-in/one-time-links.ts";
import { PACKAGE_ROOT } from "../src/system/package.ts";
import { serve } from "../src/web/serve.ts";
import { freePort, openDemoMaster } from "./demo/master.ts";
import { startMirror } from "./demo/mirror.ts";

const HOST = "127.0.0.1";

async function runDemo(folder: string, firstPort: number): Promise<void> {
  const stopping = stopSignal();
  const stopped = once(stopping, "abort");
  const masterPort = await freePort(HOST, firstPort);
  const mirrorPort = await freePort(HOST, masterPort + 1);
  const [url, site] = [`http://localhost:${masterPort}`, `http://localhost:${mirrorPort}`];

  const master = await openDemoMaster(join(folder, "master"), { url, site });
  const serving = await serve(master, { host: HOST, port: masterPort });
  const source = `${serving.url}/bundle.git`;
  const mirror = await startMirror(source, join(folder, "www"), { host: HOST, port: mirrorPort });
  const creator = { account: siteCreator(master.ledger.db) };
  const { link } = await master.run(creator, (context) => printLink(context, CREATOR_HANDLE));
  console.log(`
The demo is running. Ctrl-C stops it.

  The documentation site, on a mirror   ${site}/
  The master, signed in as ${CREATOR_HANDLE}        ${link}
  The feed of all notes                 ${url}/feed.atom
  The master's API                      ${url}/openapi.json
  The bundle                            git clone ${url}/bundle.git

Try it: select a sentence on ${site}/guide/ and post a correction. Sign in on the
master, resolve it at ${url}/admin/inbox, and look at the page again.

The mail to the writer, and all other mail, is written to ${master.layout.mail}.
What you post is kept in ${folder}. Delete that folder to start afresh.`);

  await stopped;
  await mirror.stop();
  await serving.stop();
  master.close();
}

try {
  const folder = process.env.MIRRORNOTES_DEMO_DIR ?? join(PACKAGE_ROOT, "data/demo-run");
  await runDemo(folder, Number(process.env.PORT ?? 8080));
} catch (error) {
  console.error(`error: ${messageOf(error)}`);
  process.exit(1);
}
