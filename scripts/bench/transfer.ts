import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { z } from "zod";
import { noteText } from "./corpus.ts";
import { configure, report, type Site, whileServing } from "./site.ts";

const megabytesOnDisk = (folder: string): string =>
  `${Number.parseInt(execFileSync("du", ["-sm", folder], { encoding: "utf8" }), 10)} MB`;

/** What a mirror is sent, and what it stores: for the notes in the file `NOTES`, or else the site's own. */
export async function transfer(given: Site): Promise<void> {
  const folder = join(given.folder, "transfer");
  const dir = join(folder, "master");
  const site: Site = { ...given, dir, run: (...args) => given.product.run("--dir", dir, ...args) };
  rmSync(folder, { recursive: true, force: true });
  await site.run("init");
  configure(dir, { phpnet: true, backup_dir: "" });
  await site.run("import", process.env.NOTES ?? join(given.folder, "corpus"));

  await whileServing(site, 0, async ({ url }) => {
    let bytes = 0;
    const counter = createServer((mirror) => {
      const master = connect(Number(new URL(url).port), "127.0.0.1");
      mirror.pipe(master).pipe(mirror);
      for (const end of [mirror, master]) {
        end.on("data", ({ length }: Buffer) => {
          bytes += length;
        });
        end.on("error", () => end.destroy());
      }
    }).listen(0, "127.0.0.1");
    await once(counter, "listening");
    const source = `http://127.0.0.1:${z.object({ port: z.int() }).parse(counter.address()).port}/bundle.git`;
    async function pullAfter(...command: string[]): Promise<number> {
      await site.run(...command);
      await site.run("publish");
      bytes = 0;
      await site.product.run("pull", source, join(folder, "all"));
      return bytes;
    }

    const first = await pullAfter("publish");
    const { id } = JSON.parse(
      (await site.run("--json", "note", "add", "a", "--text", noteText())).output,
    );
    const pulls = {
      "a note": await pullAfter("publish"),
      "an erasure": await pullAfter("note", "erase", String(id), "--yes"),
      "a compaction": await pullAfter("publish", "--compact"),
    };
    const figures = Object.entries(pulls).map(
      ([name, sent]) =>
        `${name} ${(sent / 1000).toFixed(0)} KB (${((100 * sent) / first).toFixed(1)}%)`,
    );
    report(site, "A pull", `the first ${(first / 1e6).toFixed(1)} MB; ${figures.join("; ")}`);

    const sizes = [`all ${megabytesOnDisk(join(folder, "all"))}`];
    const { output: help } = await site.product.run("pull", "--help");
    for (const part of help.includes("--only") ? ["script", "phpnet"] : []) {
      await site.product.run("pull", source, join(folder, part), "--only", part);
      sizes.push(`only ${part} ${megabytesOnDisk(join(folder, part))}`);
    }
    report(site, "A mirror's folder", sizes.join("; "));
    counter.close();
  });
  rmSync(folder, { recursive: true });
}
