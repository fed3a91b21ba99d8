import { execFileSync, execSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { pagePaths } from "../../src/bundle/paths.ts";
import { number } from "../../src/core/wording.ts";
import { filesUnder } from "../../src/system/files.ts";
import { pause } from "../../src/system/pause.ts";
import { noteText } from "./corpus.ts";
import { loadDuring, percentile, repeated, timed } from "./load.ts";
import { peakMegabytes } from "./product.ts";
import {
  gitIn,
  ms,
  nextCommit,
  report,
  type Site,
  send,
  until,
  whileServing,
  whileWatching,
} from "./site.ts";

const SAMPLES = 60;
const PUBLISHES = Number(process.env.PUBLISHES ?? 10_000);

export async function voteToBundle(site: Site): Promise<void> {
  const path = pagePaths("function.page-1").json;
  const content = gitIn(site.bundle, ["show", `main:${path}`]);
  const floors = await repeated(SAMPLES, (index) => {
    const data = `${content}${index}`;
    const commit = `commit refs/heads/floor\ncommitter a <a@b> 0 +0000\ndata 0\nfrom refs/heads/main^0\nM 100644 inline ${path}\ndata ${Buffer.byteLength(data)}\n${data}\n`;
    return timed(() => gitIn(site.bundle, ["fast-import", "--quiet", "--force"], commit));
  });
  gitIn(site.bundle, ["update-ref", "-d", "refs/heads/floor"]);

  await whileServing(site, 0, async ({ url }) => {
    const times = await repeated(SAMPLES, async () => {
      await pause(100);
      const before = await nextCommit(url);
      return timed(() => Promise.all([nextCommit(url, before), send(url, site.vote())]));
    });
    const [ours, floor] = [percentile(times, 0.5), percentile(floors, 0.5)];
    report(
      site,
      "Vote to committed bundle",
      `median ${ms(ours)}; a bare commit ${ms(floor)}; ${(ours / floor).toFixed(1)}×`,
    );
  });
}

const hasPage = (dest: string, page: string): boolean =>
  existsSync(join(dest, pagePaths(page).json));

export function noteToMirror(site: Site): Promise<void> {
  return whileServing(site, 0, ({ url }) =>
    whileWatching(site, url, async (dest) => {
      const times = await repeated(SAMPLES, async () => {
        await pause(400);
        const page = randomUUID();
        const post = {
          path: "/api/v1/notes",
          body: { page, text: noteText() },
          headers: site.token,
        };
        return timed(() => Promise.all([send(url, post), until(() => hasPage(dest, page))]));
      });
      report(
        site,
        "Note to a watching mirror's disk",
        `median ${ms(percentile(times, 0.5))}, p95 ${ms(percentile(times, 0.95))}`,
      );
    }),
  );
}

export async function fullPublish(site: Site): Promise<void> {
  await site.run("publish", "--compact");
  const [stream, repository] = [join(site.folder, "stream"), join(site.folder, "floor.git")];
  const env = { ...process.env, BUNDLE: site.bundle, STREAM: stream, FLOOR: repository };
  execSync('git --git-dir "$BUNDLE" fast-export main > "$STREAM" && git init -q --bare "$FLOOR"', {
    env,
  });
  const floor =
    (await timed(() =>
      execSync('git --git-dir "$FLOOR" fast-import --quiet < "$STREAM"', { env }),
    )) / 1000;
  for (const path of [stream, repository]) rmSync(path, { recursive: true });

  // Into an empty repository like the floor's, since git skips the objects that it has already.
  rmSync(site.bundle, { recursive: true });
  const { seconds } = await site.run("publish", "--full");
  report(
    site,
    "Full publish, notes' HTML cached",
    `${seconds.toFixed(1)} s; fast-import ${floor.toFixed(1)} s; ${(seconds / floor).toFixed(1)}×`,
  );
}

export function manyMirrors(site: Site): Promise<void> {
  return whileServing(site, 5, async ({ url, pid }) => {
    const [first, all] = [join(site.folder, "first"), join(site.folder, "many")];
    await site.product.run("pull", `${url}/bundle.git`, join(first, "notes"));
    mkdirSync(all);
    const mirrors = Array.from({ length: 100 }, (_, index) => join(all, String(index)));
    for (const mirror of mirrors) execFileSync("cp", ["-al", first, mirror]);

    const [page, before] = [randomUUID(), await nextCommit(url)];
    await send(url, {
      path: "/api/v1/notes",
      body: { page, text: "For all" },
      headers: site.token,
    });
    await nextCommit(url, before);
    const pull = async (mirror: string, index: number): Promise<void> => {
      // Starting all in one turn would stall this process, and so the votes.
      await pause(10 * index);
      await site.product.runElsewhere("pull", `${url}/bundle.git`, join(mirror, "notes"));
    };
    const start = performance.now();
    const { milliseconds, failed } = await loadDuring(
      () => Promise.all(mirrors.map(pull)),
      { url, connections: 1, rest: 50 },
      site.vote,
    );
    const time = performance.now() - start;
    const arrived = mirrors.filter((mirror) => hasPage(join(mirror, "notes"), page)).length;
    report(
      site,
      "100 mirrors pull one change",
      `${arrived} arrived in ${(time / 1000).toFixed(0)} s; the master peaked at ${peakMegabytes(pid).toFixed(0)} MB; ${milliseconds.length} votes meanwhile, p99 ${ms(percentile(milliseconds, 0.99))}, ${failed} failed`,
    );
    for (const folder of [first, all]) rmSync(folder, { recursive: true });
  });
}

export async function manyPublishes(site: Site): Promise<void> {
  const megabytes = (): number =>
    filesUnder(site.bundle).reduce(
      (sum, name) =>
        sum + (statSync(join(site.bundle, name), { throwIfNoEntry: false })?.size ?? 0),
      0,
    ) /
    2 ** 20;
  const sizes: number[] = [];
  await whileServing(site, 0, async ({ url }) => {
    let commit = await nextCommit(url);
    for (let count = 0; count < PUBLISHES; count += 1) {
      [commit] = await Promise.all([nextCommit(url, commit), send(url, site.vote())]);
      if (count % 25 === 10) sizes.push(megabytes());
    }
  });
  await site.run("publish", "--compact");
  const compacted = megabytes();
  // Publishing goes on while git packs, so a few samples hold both the old packs and the new one.
  const [median, high, largest] = [
    percentile(sizes, 0.5),
    percentile(sizes, 0.9),
    Math.max(...sizes),
  ].map((size) => `${(size / compacted).toFixed(1)}×`);
  report(
    site,
    `${number(PUBLISHES)} publishes`,
    `compacted ${compacted.toFixed(1)} MB; median ${median}, p90 ${high}, at most ${largest}`,
  );
}
