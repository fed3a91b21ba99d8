import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { z } from "zod";
import { pageId } from "../../src/bundle/page-id.ts";
import { pagePaths } from "../../src/bundle/paths.ts";
import { pause } from "../../src/system/pause.ts";
import { prose } from "./corpus.ts";
import { type Call, load, loadDuring, newReader, percentile, repeated, timed } from "./load.ts";
import { addPage, gitIn, ms, nextCommit, report, type Site, send, whileServing } from "./site.ts";

const NOTES = 5000;
const SAMPLES = 9;

export async function largePage(site: Site): Promise<void> {
  const page = await addPage(site, NOTES, prose);
  await whileServing(site, 0, async ({ url }) => {
    const json = gitIn(site.bundle, ["show", `main:${pagePaths(page).json}`]);
    const path = `/api/v1/notes/${JSON.parse(json).notes[0].id}/votes`;
    const vote = () => send(url, { path, body: { direction: "up" }, headers: newReader() });
    async function publishVote(): Promise<number> {
      await pause(200);
      const before = await nextCommit(url);
      return timed(() => Promise.all([nextCommit(url, before), vote()]));
    }
    /** A vote comes first, so that no answer is one that was kept. */
    const read = (route: string) => async (): Promise<number> => {
      await vote();
      const calls: Call[] = [{ path: `${route}?page=${page}`, headers: {} }];
      return (await load(url, 1, () => calls.pop())).milliseconds[0] ?? 0;
    };

    const ours = percentile(await repeated(SAMPLES, publishVote), 0.5);
    const floor = await fastImportTime(site, page);
    report(
      site,
      `A vote on a page of ${NOTES} notes to its commit`,
      `median ${ms(ours)}; fast-import ${ms(floor)}; ${(ours / floor).toFixed(1)}×`,
    );
    const jobs = { published: publishVote, read: read("/api/v1/notes"), shown: read("/notes") };
    for (const [name, job] of Object.entries(jobs)) {
      const { milliseconds, failed } = await loadDuring(
        () => repeated(SAMPLES, job),
        { url, connections: 1, rest: 10 },
        () => ({ path: "/api/v1/notes?page=function.page-4000", headers: site.token }),
      );
      report(
        site,
        `Other requests while it is ${name}`,
        `p99 ${ms(percentile(milliseconds, 0.99))}, at most ${ms(Math.max(...milliseconds))}, of ${milliseconds.length}, ${failed} failed`,
      );
    }
    report(site, "A reader's first load of it", `${await firstLoadKilobytes(site, page)} KB`);
  });
}

/** Into an empty repository, with git's own defaults. */
async function fastImportTime(site: Site, page: string): Promise<number> {
  const id = pageId(page);
  const paths = gitIn(site.bundle, [
    "ls-tree",
    "-r",
    "--name-only",
    "main",
    `pages/${id.slice(0, 2)}`,
  ]);
  const files = paths
    .split("\n")
    .filter((path) => path.includes(id))
    .map((path) => {
      const content = gitIn(site.bundle, ["show", `main:${path}`]);
      return `M 100644 inline ${path}\ndata ${Buffer.byteLength(content)}\n${content}`;
    });
  const input = Buffer.from(
    `commit refs/heads/a\ncommitter a <a@b> 0 +0000\ndata 0\n${files.join("")}`,
  );
  const floor = join(site.folder, "floor.git");
  const times = await repeated(SAMPLES, async () => {
    execFileSync("git", ["init", "--quiet", "--bare", floor]);
    const time = await timed(() => gitIn(floor, ["fast-import", "--quiet"], input));
    rmSync(floor, { recursive: true });
    return time;
  });
  return percentile(times, 0.5);
}

/** All that Chromium fetches for a page with the tag, uncompressed. */
async function firstLoadKilobytes(site: Site, page: string): Promise<string> {
  const html = `<!doctype html><link rel="icon" href="data:,"><div data-mirrornotes="${page}"></div><script src="/embed.js"></script>`;
  let bytes = 0;
  const server = createServer(({ url = "/" }, response) => {
    const body = url === "/" ? html : gitIn(site.bundle, ["show", `main:${url.slice(1)}`]);
    bytes += Buffer.byteLength(body);
    const type = { js: "text/javascript", css: "text/css" }[url.split(".").at(-1) ?? ""];
    response.writeHead(200, { "content-type": type ?? "text/html" }).end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim();
  const browser = await chromium.launch({ executablePath });
  try {
    const tab = await browser.newPage();
    const { port } = z.object({ port: z.int() }).parse(server.address());
    await tab.goto(`http://127.0.0.1:${port}/`);
    await tab.locator(".mn-note").first().waitFor();
    await tab.waitForLoadState("networkidle");
    return (bytes / 1000).toFixed(0);
  } finally {
    await browser.close();
    server.close();
  }
}
