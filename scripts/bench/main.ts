// npm run bench [-- ROW…]. SIZES=30000 narrows the sites, and BENCH_DIR keeps them for the next run.
import { mkdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { resolve } from "node:path";
import { withScratchFolder } from "../../src/system/files.ts";
import { hostileNotes } from "./hostile.ts";
import { panel } from "./panel.ts";
import { Product } from "./product.ts";
import {
  fullPublish,
  manyMirrors,
  manyPublishes,
  noteToMirror,
  voteToBundle,
} from "./publishing.ts";
import { scanning } from "./scan.ts";
import { flood, hammering, startUp, votesDuringJobs, writeRates } from "./serving.ts";
import { openSite, type Site } from "./site.ts";

const SMALL = 30_000;

const ROWS: Record<string, (site: Site) => Promise<void>> = {
  full: fullPublish,
  vote: voteToBundle,
  mirror: noteToMirror,
  start: startUp,
  rates: writeRates,
  hammer: hammering,
  panel,
  during: votesDuringJobs,
  flood,
  scan: scanning,
  markdown: hostileNotes,
  mirrors: manyMirrors,
  publishes: manyPublishes,
};
const ONLY_ON_SMALL = ["scan", "markdown", "mirrors", "publishes"];

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !(name in ROWS));
if (unknown)
  throw new Error(`There is no row ${unknown}. The rows are ${Object.keys(ROWS).join(", ")}.`);

async function runIn(folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const product = new Product(folder);
  console.log(
    `${cpus().length} × ${cpus()[0]?.model}, ${(totalmem() / 2 ** 30).toFixed(0)} GB, Node ${process.version}`,
  );
  for (const size of (process.env.SIZES ?? `${SMALL},300000`).split(",").map(Number)) {
    const site = await openSite(product, folder, size);
    for (const [name, measure] of Object.entries(ROWS)) {
      const isWanted = wanted.length === 0 || wanted.includes(name);
      if (isWanted && (size <= SMALL || !ONLY_ON_SMALL.includes(name))) await measure(site);
    }
  }
}

await (process.env.BENCH_DIR ? runIn(resolve(process.env.BENCH_DIR)) : withScratchFolder(runIn));
