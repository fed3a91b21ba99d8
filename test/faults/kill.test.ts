import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { seeded, writeCorpus } from "../../scripts/bench/corpus.ts";
import { load, newReader, timed } from "../../scripts/bench/load.ts";
import { contentErased } from "../../src/ledger/erasure.ts";
import { Ledger } from "../../src/ledger/ledger.ts";
import { SCHEMA } from "../../src/master.ts";
import { mirrorLayout } from "../../src/mirror/state.ts";
import { contentsOf, everyObject, git } from "../support/bundle.ts";
import { newSite, writeFiles } from "../support/master.ts";
import { cli, serving, start } from "../support/process.ts";

// KILLS=200 SEED=7 npm test -- faults/kill is the long run.
const KILLS = Number(process.env.KILLS ?? 8);
/** Each import adds to the site, and makes every later round slower. */
const KILLS_PER_SITE = 16;
const random = seeded(48_271 * Number(process.env.SEED ?? 1));
const OPEN = {
  notes_per_hour: 0,
  protect_bursts: "off",
  publish_interval: 0,
  trust_proxy: ["127.0.0.1"],
};

/** Every file that a reader could be served is whole. */
function assertWhole(dest) {
  for (const [path, content] of Object.entries(contentsOf(dest))) {
    if (path.endsWith(".json")) JSON.parse(content);
    if (path.endsWith(".html")) assert.match(content, /<\/(section|html)>\s*$/, path);
  }
}

/** With one event, and every migration but the first ahead of it. */
async function writeOldestLedger(path) {
  const ledger = new Ledger(
    path,
    { ...SCHEMA, migrations: SCHEMA.migrations.slice(0, 1), beforeCommit() {} },
    Date.now,
  );
  await ledger.write(({ append }) => append(contentErased, { contents: [] }), { actor: null });
  ledger.close();
}

async function killOften(t, kills) {
  const site = await newSite(t, OPEN, { now: Date.now() });
  site.master.close();
  const [corpus, dest, state] = ["corpus", "mirror", "state"].map((name) =>
    join(site.folder, name),
  );
  // In a CI job, a pull that names no state folder keeps none.
  const pullFrom = (source) => ["pull", source, dest, "--state", state];
  const acknowledged = new Map();
  let [imported, landed] = [0, 0];

  async function succeeds(args, dir = site.dir) {
    const { code, stderr, json } = await cli(t, ["--json", "--dir", dir, ...args]);
    assert.equal(code, 0, `${args.join(" ")}: ${stderr}`);
    return json;
  }
  const startUp = await timed(() => succeeds(["--json", "status"]));

  /** Kills it while it works, as far as can be told from outside, and then runs it to its end. */
  async function killed(args, busyFor, { dir = site.dir, between = () => {} } = {}) {
    const running = start(t, "cli", ["--dir", dir, ...args]);
    await Promise.race([sleep(startUp * (0.7 + random() * busyFor)), running.ended]);
    running.kill("SIGKILL");
    if ((await running.ended) === null) landed += 1;
    between();
    return succeeds(args, dir);
  }

  const JOBS = {
    async importing() {
      await writeCorpus(corpus, 600, 1_000_000 * (imported / 600 + 1));
      imported += 600;
      await killed(["import", corpus], 1.2);
    },
    publishing: () => killed(["publish", "--full"], 2),
    async posting() {
      const server = await serving(t, site.dir);
      const posters = Array.from({ length: 4 }, async () => {
        for (;;) {
          const text = randomUUID();
          const { id } = await (await server.post(text, `page-${acknowledged.size % 9}`)).json();
          acknowledged.set(id, text);
        }
      });
      const settled = Promise.allSettled(posters);
      await sleep(50 + random() * 400);
      server.kill("SIGKILL");
      landed += 1;
      await settled;
    },
    compacting: () => killed(["publish", "--compact"], 2),
    async pulling() {
      site.configure({ title: randomUUID() });
      await succeeds(["publish"]);
      await killed(pullFrom(site.bundle), 1, { between: () => assertWhole(dest) });
    },
    /** With a crowd of votes, an erasure and a new title, every thread has work when the end comes. */
    async crowding() {
      const erased = `erased ${randomUUID()}`;
      const { id } = await succeeds(["note", "add", "erased", "--text", erased]);
      const server = await serving(t, site.dir);
      const mirror = start(t, "cli", [...pullFrom(`${server.url}/bundle.git`), "--watch"]);
      const vote = () => ({
        path: `/api/v1/notes/${1_000_000 + Math.floor(random() * 600)}/votes`,
        body: { direction: "up" },
        headers: newReader(),
      });
      const voting = load(server.url, 8, vote).catch(() => {});
      site.configure({ title: randomUUID() });
      await succeeds(["note", "erase", String(id), "--yes"]);
      await sleep(random() * 1500);
      for (const each of [server, mirror]) each.kill("SIGKILL");
      landed += 1;
      await Promise.all([voting, server.ended, mirror.ended]);
      assertWhole(dest);
      await succeeds(["publish"]);
      await succeeds(pullFrom(site.bundle));
      for (const repository of [site.bundle, mirrorLayout(dest, state).repository])
        assert.equal(everyObject(repository).includes(erased), false, repository);
    },
    async pullingAfterCompaction() {
      await succeeds(["note", "vote", "1000000", random() < 0.5 ? "up" : "down"]);
      await succeeds(["publish", "--compact"]);
      await killed(pullFrom(site.bundle), 1, { between: () => assertWhole(dest) });
    },
    async migrating() {
      const dir = join(site.folder, randomUUID());
      cpSync(join(site.dir, "keys"), join(dir, "keys"), { recursive: true });
      writeFiles(dir, { "config.toml": 'title = "Docs"' });
      await writeOldestLedger(join(dir, "ledger.db"));
      assert.equal((await killed(["verify"], 0.3, { dir })).ok, true);
    },
  };

  const jobs = Object.values(JOBS);
  for (let round = 0; round < kills; round++) await jobs[round % jobs.length]();
  t.diagnostic(
    `${landed} of ${kills} kills came before the process had ended; ${acknowledged.size} writes were acknowledged`,
  );

  assert.equal((await succeeds(["verify"])).ok, true);
  await succeeds(["publish"]);
  await succeeds(pullFrom(site.bundle));
  const pages = Object.entries(contentsOf(dest)).filter(([path]) => /^pages.*json$/.test(path));
  const texts = new Map(
    pages.flatMap(([, json]) => JSON.parse(json).notes.map(({ id, text }) => [id, text])),
  );
  assert.deepEqual(
    [...acknowledged].filter(([id, text]) => texts.get(id) !== text),
    [],
  );
  assert.equal(
    [...texts.values()].filter((text) => text.length !== 36 || text.includes(" ")).length,
    imported,
  );
  git(site.bundle, "fsck", "--full");
}

for (let done = 0; done < KILLS; done += KILLS_PER_SITE) {
  const kills = Math.min(KILLS_PER_SITE, KILLS - done);
  test(`${kills} kills lose no acknowledged write, and leave nothing for a person to mend`, (t) =>
    killOften(t, kills));
}
