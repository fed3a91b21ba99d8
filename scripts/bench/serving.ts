import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { noteText, word, writeCorpus } from "./corpus.ts";
import {
  type Call,
  forSeconds,
  type Load,
  load,
  loadDuring,
  newReader,
  percentile,
  repeated,
  timed,
} from "./load.ts";
import {
  awaitTraining,
  ms,
  newAccount,
  nextCommit,
  report,
  type Site,
  whileServing,
} from "./site.ts";

const SECONDS = 10;
const WARM_UP_SECONDS = 5;
const FLOOD_SECONDS = 90;
const CONNECTIONS = 32;

/** Once the server's code is compiled, and its caches are warm. */
async function steadyLoad(url: string, make: () => Call): Promise<Load> {
  await load(url, CONNECTIONS, forSeconds(WARM_UP_SECONDS, make));
  return load(url, CONNECTIONS, forSeconds(SECONDS, make));
}

async function bareRate(site: Site): Promise<number> {
  const child = spawn(process.execPath, [
    ...process.execArgv,
    join(import.meta.dirname, "bare-server.ts"),
    join(site.folder, "bare.db"),
  ]);
  const [url] = await once(child.stdout, "data");
  const { perSecond } = await steadyLoad(String(url), site.vote);
  child.kill();
  return perSecond;
}

/** Gives every protection something to work with. */
async function armProtections(site: Site): Promise<void> {
  const rows = Array.from(
    { length: 200 },
    (_, index) => `spam,win ${index} dollars at casino${index} ${word()} now`,
  );
  writeFileSync(join(site.folder, "spam.csv"), ["label,text", ...rows, ""].join("\n"));
  for (const rule of [
    ["word", "casino"],
    ["domain", "spam.example"],
    ["address", "192.0.2.0/24"],
    ["email", "*@spam.example"],
  ]) {
    await site.run("policy", "add", ...rule, "--do", "hold", "--yes");
  }
  await site.run("spam", "train", join(site.folder, "spam.csv"));
}

export async function writeRates(site: Site): Promise<void> {
  await armProtections(site);

  const notes = Array.from({ length: 60_000 }, (_, index) => ({
    page: `function.page-${index % (site.size / 6)}`,
    text: noteText(),
    name: word(),
  }));
  const note = (): Call => ({
    path: "/api/v1/notes",
    body: notes.pop() ?? {},
    headers: newReader(),
  });
  for (const [name, make] of [
    ["Votes", site.vote],
    ["Notes", note],
  ] as const) {
    const floor = await bareRate(site);
    await whileServing(site, 5, async ({ url }) => {
      await awaitTraining(site, url);
      const { perSecond, failed } = await steadyLoad(url, make);
      report(
        site,
        `${name} over HTTP`,
        `${perSecond.toFixed(0)} a second, ${failed} failed; the bare server ${floor.toFixed(0)}; 1/${(floor / perSecond).toFixed(1)}`,
      );
    });
  }
}

/** Long enough for SQLite's log to reach the size at which writes are slowed. */
export function flood(site: Site): Promise<void> {
  return whileServing(site, 5, async ({ url }) => {
    let isOver = false;
    let logBytes = 0;
    const sampler = setInterval(() => {
      logBytes = Math.max(logBytes, statSync(join(site.dir, "ledger.db-wal")).size);
    }, 200);
    const votes = load(url, CONNECTIONS, forSeconds(FLOOD_SECONDS, site.vote)).finally(() => {
      isOver = true;
    });
    const gaps: number[] = [];
    for (let commit = await nextCommit(url); !isOver; ) {
      const [last, start] = [commit, performance.now()];
      while (commit === last && !isOver) commit = await nextCommit(url, last);
      gaps.push(performance.now() - start);
    }
    const { perSecond, milliseconds, failed } = await votes;
    clearInterval(sampler);
    report(
      site,
      `A flood of ${FLOOD_SECONDS} s`,
      `${perSecond.toFixed(0)} votes a second, p99 ${ms(percentile(milliseconds, 0.99))}, ${failed} failed; a publish at least every ${(Math.max(...gaps) / 1000).toFixed(0)} s; SQLite's log at most ${(logBytes / 2 ** 20).toFixed(0)} MB`,
    );
  });
}

export async function votesDuringJobs(site: Site): Promise<void> {
  const [more, backup] = [join(site.folder, "more"), join(site.folder, "backup")];
  await writeCorpus(more, 30_000, 10_000_000 + (Date.now() % 1e9));
  await whileServing(site, 5, async ({ url }) => {
    for (const args of [
      ["publish", "--full"],
      ["backup", backup],
      ["import", more],
    ]) {
      const { milliseconds, failed } = await loadDuring(
        () => site.run(...args),
        { url, connections: 2, rest: 20 },
        site.vote,
      );
      report(
        site,
        `A vote during ${args[0]}`,
        `p99 ${ms(percentile(milliseconds, 0.99))} of ${milliseconds.length}, ${failed} failed`,
      );
    }
  });
  rmSync(backup);
}

export async function hammering(site: Site): Promise<void> {
  const { handle, headers } = await newAccount(site);
  await whileServing(site, 5, async ({ url }) => {
    let left = 5000;
    await load(url, CONNECTIONS, () =>
      left-- > 0
        ? {
            path: "/api/v1/notes",
            body: { page: `function.page-${left}`, text: noteText() },
            headers,
          }
        : undefined,
    );
  });
  const hammered = await site.run("--json", "hammer", handle, "--yes");
  const { action, notes } = JSON.parse(hammered.output);
  const undone = await site.run("undo", String(action), "--yes");
  report(
    site,
    `Hammer of ${notes.length} notes`,
    `${hammered.seconds.toFixed(2)} s; its undo ${undone.seconds.toFixed(2)} s`,
  );
}

export async function startUp(site: Site): Promise<void> {
  await site.run("publish");
  const median = async (args: string[]): Promise<number> =>
    percentile(await repeated(15, () => timed(() => execFileSync(process.execPath, args))), 0.5);
  const bare = await median(["-e", ""]);
  for (const command of ["--help", "status"]) {
    report(
      site,
      command,
      `${ms((await median([site.product.cli, "--dir", site.dir, command])) - bare)} more than a bare node`,
    );
  }
}
