import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { noteText, unusedId, word, writeCorpus } from "./corpus.ts";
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
import { addPage, awaitTraining, ms, newAccount, report, type Site, whileServing } from "./site.ts";

const SECONDS = 10;
const WARM_UP_SECONDS = 5;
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

export async function liveReads(site: Site): Promise<void> {
  const path = `/api/v1/notes?page=${await addPage(site, 20, noteText)}`;
  await whileServing(site, 5, async ({ url }) => {
    const shared = await steadyLoad(url, () => ({ path, headers: {} }));
    const own = await steadyLoad(url, () => ({ path, headers: site.token }));
    report(
      site,
      "Live reads of a page of 20 notes",
      `${shared.perSecond.toFixed(0)} a second, and signed in ${own.perSecond.toFixed(0)}; ${shared.failed + own.failed} failed`,
    );
  });
}

async function votesDuring(
  site: Site,
  url: string,
  name: string,
  job: () => Promise<unknown>,
): Promise<void> {
  const start = performance.now();
  const { milliseconds, failed } = await loadDuring(
    job,
    { url, connections: 2, rest: 20 },
    site.vote,
  );
  const seconds = (performance.now() - start) / 1000;
  report(
    site,
    `A vote during ${name}`,
    `p99 ${ms(percentile(milliseconds, 0.99))} of ${milliseconds.length}, at most ${ms(Math.max(...milliseconds))}, ${failed} failed, in ${seconds.toFixed(0)} s`,
  );
}

export async function votesDuringJobs(site: Site): Promise<void> {
  const [more, backup] = [join(site.folder, "more"), join(site.folder, "backup")];
  await writeCorpus(more, 30_000, unusedId());
  await whileServing(site, 5, async ({ url }) => {
    let action = 0;
    await votesDuring(site, url, "a full publish", () => site.run("publish", "--full"));
    await votesDuring(site, url, "a backup", () => site.run("backup", backup));
    await votesDuring(site, url, "an import", async () => {
      action = JSON.parse((await site.run("--json", "import", more)).output).action;
    });
    await votesDuring(site, url, "its undo", () => site.run("undo", String(action), "--yes"));
  });
  rmSync(backup);
}

export async function votesDuringErasure(site: Site): Promise<void> {
  const added = await site.run("--json", "note", "add", "erased", "--text", noteText());
  await whileServing(site, 5, ({ url }) =>
    votesDuring(site, url, "an erasure's publish", async () => {
      await site.run("note", "erase", String(JSON.parse(added.output).id), "--yes");
      await site.run("publish");
    }),
  );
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
