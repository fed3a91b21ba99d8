import assert from "node:assert/strict";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { TestContext } from "node:test";
import fastifyStatic from "@fastify/static";
import Fastify from "fastify";
import type { BrowserContextOptions, Page as Tab } from "playwright-core";
import { MANIFEST_PATH, SCRIPT_PATH, SERVED_BUNDLE_PATH } from "../../src/bundle/paths.ts";
import { readIfPresent } from "../../src/system/files.ts";
import { newTab } from "../support/browser.ts";
import { cleanUp, scratch } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";
import type { Build, Site } from "./definition.ts";
import { freshDist } from "./tools.ts";

const BASE = "/project/";
const LOOPBACK = ["localhost", "127.0.0.1"];

/** A master with a note on each of the site's pages, and a host on another origin for its build. */
export interface Stage {
  master: Awaited<ReturnType<typeof newServedSite>>;
  key: string;
  url: string;
  build: Build;
}

export const noteOn = (key: string): string => `A reader's advice on ${key}.`;
/** Only the first page's note has this word. */
export const RARE_WORD = "marzipan";
/** Themes highlight such blocks again, and add buttons to them. */
const CODE_BLOCK = '\n\n```js\nconst retries = connect("docs", 3);\n```';

/** Serves a folder under the base, as GitHub Pages does. */
async function startHost(t: TestContext, root: string): Promise<string> {
  const server = Fastify({ forceCloseConnections: true });
  await server.register(fastifyStatic, {
    root,
    prefix: BASE,
    redirect: true,
    extensions: ["html"],
    suppressWarning: true,
  });
  server.get("/favicon.ico", (_request, reply) => reply.code(204).send());
  server.setNotFoundHandler((_request, reply) =>
    reply
      .code(404)
      .type("text/html")
      .send(readIfPresent(join(root, "404.html")) ?? "Not found"),
  );
  await server.listen({ host: "127.0.0.1", port: 0 });
  cleanUp(t, () => server.close());
  // Another host as well as another port, so that the site and the master share no cookies.
  return `http://localhost:${server.addresses()[0]?.port}`;
}

export async function newStage(
  t: TestContext,
  site: Site,
  { sources, tools }: { sources: string; tools: string },
): Promise<Stage> {
  const out = join(scratch(t), "built");
  const origin = await startHost(t, out);
  const settings = {
    site: origin + BASE + (site.router ?? ""),
    human_check: true,
    languages: [{ pages: "de/*", language: "de" }],
    ...site.settings,
  };
  const master = await newServedSite(t, settings, { now: Date.now() });
  for (const key of new Set(site.pages.map((page) => page.key))) {
    const more = key === site.pages[0].key ? ` Try \`--${RARE_WORD}\`, or ${RARE_WORD}.` : "";
    await master.post(key, noteOn(key) + more + CODE_BLOCK);
  }
  await master.publish();
  const bundle = master.url + SERVED_BUNDLE_PATH;
  const { publicKey } = await (await fetch(bundle + MANIFEST_PATH)).json();

  const folder = join(tools, "site");
  rmSync(folder, { recursive: true, force: true });
  cpSync(sources, folder, { recursive: true });
  const options = { master: master.url };
  const build = {
    tools,
    folder,
    dist: await freshDist(),
    out,
    origin,
    base: BASE,
    options,
    scriptUrl: bundle + SCRIPT_PATH,
  };
  return { master, key: publicKey, url: origin + BASE, build };
}

/** A tab that reaches only this machine. Any other request, or an error in its console, fails the test. */
export async function strictTab(t: TestContext, options: BrowserContextOptions = {}): Promise<Tab> {
  const viewport = { width: 1400, height: 1000 };
  const tab: Tab = await newTab(t, { viewport, colorScheme: "light", locale: "en", ...options });
  const faults: string[] = [];
  await tab.context().route(
    ({ hostname }) => !LOOPBACK.includes(hostname),
    (route) => {
      faults.push(`A request for ${route.request().url()}`);
      return route.abort();
    },
  );
  tab.on("console", (line) => {
    if (line.type() === "error") faults.push(`${line.text()} (${line.location().url})`);
  });
  t.after(() => assert.deepEqual(faults, []));
  return tab;
}
