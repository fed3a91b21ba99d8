import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { publicPage } from "../bundle/page.ts";
import { isContentPath, pagePaths } from "../bundle/paths.ts";
import { inject } from "../mirror/inject.ts";
import { pull } from "../mirror/pull.ts";
import { messageOf } from "../refusal.ts";
import { filesUnder, readIfPresent } from "../system/files.ts";
import type { Options } from "./options.ts";

/** The folder of the built site that gets the bundle, so that styles and pictures outlive the master. */
const BUNDLE_FOLDER = "mirrornotes";

const textsSchema = publicPage.shape.notes.element.pick({ text: true }).array();

/** The notes as they were when a site's build began. */
export interface PulledNotes {
  /** What the notes of a page say, for a search index. */
  textOf(key: string): string;
  /** Writes the notes into the built pages. `base` is the path under which that folder is served. */
  addTo(folder: string, base: string): Promise<void>;
}

/** Gives nothing without a key, or if the pull fails: the site is then built with the script alone. */
export async function pullForBuild(
  { key, source }: Options,
  warn: (message: string) => void,
): Promise<PulledNotes | undefined> {
  if (key === undefined) return undefined;
  const dest = mkdtempSync(join(tmpdir(), "mirrornotes-"));
  process.once("exit", () => rmSync(dest, { recursive: true, force: true }));
  try {
    await pull({ source, dest, key, stateless: true });
  } catch (error) {
    warn(`The notes could not be pulled, so only the script will show them. ${messageOf(error)}`);
    return undefined;
  }
  return {
    textOf(page) {
      const file = readIfPresent(join(dest, pagePaths(page).json));
      const notes = file ? textsSchema.parse(JSON.parse(file.toString()).notes) : [];
      return notes.flatMap(({ text }) => text ?? []).join("\n\n");
    },
    async addTo(site, base) {
      const from = join(site, BUNDLE_FOLDER);
      // Some generators do not empty their folder, and a removed note must not stay in it.
      for (const old of filesUnder(from).filter(isContentPath)) rmSync(join(from, old));
      for (const path of filesUnder(dest)) cpSync(join(dest, path), join(from, path));
      const url = base.replace(/\/*$/, `/${BUNDLE_FOLDER}/`);
      const { skipped } = await inject({ site, from, base, url, script: false });
      for (const { file, cause } of skipped) warn(`Skipped ${file}: ${cause}`);
    },
  };
}
