import { randomUUID } from "node:crypto";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { MANIFEST_PATH, pagePaths } from "../../src/bundle/paths.ts";
import { pause } from "../../src/system/pause.ts";
import { SECOND } from "../../src/system/time.ts";
import { noteText } from "./corpus.ts";
import { forSeconds, load, percentile, timed } from "./load.ts";
import {
  configure,
  ms,
  report,
  type Site,
  send,
  until,
  whileServing,
  whileWatching,
} from "./site.ts";

const FLOOD_SECONDS = 90;
const CONNECTIONS = 32;
const MOST_REMOVALS = 120;

/** Removes a note each second while `job` runs, and reports how long each stayed on a watching mirror. */
function removalsDuring(
  site: Site,
  name: string,
  job: (url: string, dest: string) => Promise<string>,
): Promise<void> {
  return whileServing(site, 5, async ({ url }) => {
    const notes: { id: unknown; page: string }[] = [];
    while (notes.length < MOST_REMOVALS) {
      const body = { page: randomUUID(), text: noteText() };
      const { id } = await send(url, { path: "/api/v1/notes", body, headers: site.token });
      notes.push({ id, page: body.page });
    }
    await site.run("publish");
    await whileWatching(site, url, async (dest) => {
      let isOver = false;
      const running = job(url, dest).finally(() => {
        isOver = true;
      });
      const removals: Promise<number>[] = [];
      for (const { id, page } of notes) {
        await pause(SECOND);
        if (isOver) break;
        const removal = { path: `/api/v1/notes/${id}/delete`, body: {}, headers: site.token };
        const isGone = (): boolean => !existsSync(join(dest, pagePaths(page).json));
        removals.push(timed(() => Promise.all([send(url, removal), until(isGone, 25)])));
      }
      const [figures, times] = await Promise.all([running, Promise.all(removals)]);
      const [median, p95, most] = [0.5, 0.95, 1].map((share) => ms(percentile(times, share)));
      report(
        site,
        `A removal to a watching mirror, during ${name}`,
        `median ${median}, p95 ${p95}, at most ${most}, of ${times.length}; ${figures}`,
      );
    });
  });
}

export function flood(site: Site): Promise<void> {
  return removalsDuring(site, `a flood of ${FLOOD_SECONDS} s`, async (url) => {
    let logBytes = 0;
    const sampler = setInterval(() => {
      logBytes = Math.max(logBytes, statSync(join(site.dir, "ledger.db-wal")).size);
    }, 100);
    const votes = await load(url, CONNECTIONS, forSeconds(FLOOD_SECONDS, site.vote));
    clearInterval(sampler);
    return `${votes.perSecond.toFixed(0)} votes a second, p99 ${ms(percentile(votes.milliseconds, 0.99))}, ${votes.failed} failed; SQLite's log at most ${(logBytes / 2 ** 20).toFixed(0)} MB`;
  });
}

/** The title is in every page's files. */
export function renderingAgain(site: Site): Promise<void> {
  return removalsDuring(site, "a new rendering of every page", async (_url, dest) => {
    const inputs = (): string =>
      JSON.parse(readFileSync(join(dest, MANIFEST_PATH), "utf8")).inputs.pages;
    const [before, start] = [inputs(), performance.now()];
    configure(site.dir, { title: randomUUID() });
    await until(() => ![before, "mixed"].includes(inputs()), 100);
    return `the mirror has all of it after ${((performance.now() - start) / SECOND).toFixed(0)} s`;
  });
}
