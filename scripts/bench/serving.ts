import { execFileSync, spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LIMITS } from "../../src/limits.ts";
import { noteText, word, writeCorpus } from "./corpus.ts";
import { type Call, forSeconds, load, newReader, percentile, repeated, timed } from "./load.ts";
import { ms, report, type Site, send, whileServing } from "./site.ts";

const SECONDS = 10;
const CONNECTIONS = 32;

async function bareRate(site: Site): Promise<number> {
  const child = spawn(process.execPath, [
    ...process.execArgv,
    join(import.meta.dirname, "bare-server.ts"),
    join(site.folder, "bare.db"),
  ]);
  const [url] = await once(child.stdout, "data");
  const { perSecond } = await load(String(url), CONNECTIONS, forSeconds(SECONDS, site.vote));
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
  const floor = await bareRate(site);
  const notes = Array.from({ length: 40_000 }, (_, index) => ({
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
    await whileServing(site, 5, async ({ url }) => {
      const { perSecond, failed } = await load(url, CONNECTIONS, forSeconds(SECONDS, make));
      report(
        site,
        `${name} over HTTP`,
        `${perSecond.toFixed(0)} a second, ${failed} failed; the bare server ${floor.toFixed(0)}; 1/${(floor / perSecond).toFixed(1)}`,
      );
    });
  }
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
      let isOver = false;
      const votes = load(url, 2, () => (isOver ? undefined : site.vote()), 20);
      await site.run(...args);
      isOver = true;
      const { milliseconds, failed } = await votes;
      report(
        site,
        `A vote during ${args[0]}`,
        `p99 ${ms(percentile(milliseconds, 0.99))} of ${milliseconds.length}, ${failed} failed`,
      );
    }
  });
  rmSync(backup);
}

const PANEL = [
  ...[
    "",
    "/notes",
    "/notes?order=best",
    "/notes?order=worst",
    "/notes?status=removed",
    "/notes?page=function.page-0",
    "/notes?page=function.page-49*",
  ],
  ...[
    "/notes?from=2010-01-01&until=2010-02-01",
    "/notes?address=10.0.0.0/24",
    "/notes/1",
    "/voters",
    "/cases",
    "/policies",
    "/meta",
  ],
  ...[
    "/dashboard",
    "/dashboard?by=year",
    "/log",
    "/log?kind=note",
    "/log?person=admin",
    "/log?note=1",
    "/log/past?page=function.page-900&at=2040-01-01",
  ],
  ...[
    "text=WORD",
    "text=WORD+WORD",
    "text=%24WORD(",
    "text=nowhere",
    "text=WORD&order=best",
    "author=WORD",
  ].map((query) => `/notes?${query}`),
];

export function panel(site: Site): Promise<void> {
  return whileServing(site, 5, async ({ url }) => {
    for (let count = 0; count < 100; count += 1)
      await send(url, {
        path: `/api/v1/notes/${count + 1}/flags`,
        body: { reason: "spam" },
        headers: { "x-forwarded-for": `2001:db8:${randomInt(9999)}:${randomInt(9999)}::1` },
      });
    // The filter trains as the server starts.
    await fetch(`${url}/api/v1/filter`, { headers: site.token });
    const results: [number, string][] = [];
    for (const path of PANEL) {
      const times = await repeated(40, () =>
        timed(async () => {
          const response = await fetch(`${url}/admin${path.replaceAll("WORD", word)}`, {
            headers: site.token,
          });
          if (!(await response.text()) || !response.ok)
            throw new Error(`/admin${path} gave ${response.status}`);
        }),
      );
      results.push([percentile(times, 0.95), path]);
    }
    const slowest = results
      .sort(([a], [b]) => b - a)
      .filter(([time], index) => index < 3 || time >= 100);
    report(
      site,
      `The slowest of ${PANEL.length} panel pages, p95`,
      slowest.map(([time, path]) => `${ms(time)} /admin${path}`).join(", "),
    );
  });
}

export async function hammering(site: Site): Promise<void> {
  const handle = `spammer${Date.now()}`;
  await site.run("user", "add", handle);
  const headers = {
    authorization: `Bearer ${(await site.run("user", "token", handle)).output.trim()}`,
  };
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

const HOSTILE = [
  "[",
  "![",
  "*a ",
  "> ",
  "- ",
  "`",
  "<",
  "|a",
  "&",
  "[a](",
  "http://a.b/",
  "a.",
  "\n",
  "\u0301",
  "_a*",
  "@",
  "<?php $a = '",
  '```c\n"',
  "```js\n/*(",
  "```html\n<a ",
];

export function hostileNotes(site: Site): Promise<void> {
  return whileServing(site, 5, async ({ url }) => {
    const results: [number, string][] = [];
    for (const piece of HOSTILE) {
      for (const length of [11_000, LIMITS.noteLength - 1]) {
        const text = `${piece}x${(piece.split("\n").at(-1) || piece).repeat(length)}`.slice(
          0,
          length,
        );
        const times = await repeated(3, () =>
          timed(() => send(url, { path: "/api/v1/preview", body: { text }, headers: newReader() })),
        );
        results.push([percentile(times, 0.5), JSON.stringify(piece)]);
      }
    }
    const slowest = results.sort(([a], [b]) => b - a).slice(0, 3);
    report(
      undefined,
      "The slowest hostile Markdown",
      slowest.map(([time, piece]) => `${ms(time)} ${piece}`).join(", "),
    );
  });
}
