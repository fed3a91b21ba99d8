import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { publicPage } from "../bundle/page.ts";
import { isContentPath, PAGES_FOLDER } from "../bundle/paths.ts";
import { inject } from "../mirror/inject.ts";
import { pull } from "../mirror/pull.ts";
import { messageOf } from "../refusal.ts";
import { filesUnder } from "../system/files.ts";
import type { Options } from "./options.ts";

/** The folder of the built site that gets the bundle, so that styles and pictures outlive the master. */
const BUNDLE_FOLDER = "mirrornotes";

const pageSchema = publicPage
  .pick({ page: true })
  .extend({ notes: publicPage.shape.notes.element.pick({ text: true }).array() });

/** The notes as they were when a site's build began. */
export interface PulledNotes {
  /** What the notes say, by their page's key, as HTML without tags. Empty without `search`. */
  searchTexts: Map<string, string>;
  /** Writes the notes into the built pages, once. `base` is the path under which they are served. */
  addTo(folder: string, base: string): Promise<void>;
}

/** Gives nothing without a key, or if the pull fails: the site is then built with the script alone. */
export async function pullForBuild(
  { key, source, search }: Options,
  warn: (message: string) => void,
): Promise<PulledNotes | undefined> {
  if (key === undefined) return undefined;
  const dest = mkdtempSync(join(tmpdir(), "mirrornotes-"));
  const discard = (): void => {
    // Docusaurus builds each locale in one process, and Node warns of more than ten listeners.
    process.off("exit", discard);
    rmSync(dest, { recursive: true, force: true });
  };
  process.on("exit", discard);
  try {
    await pull({ source, dest, key, stateless: true });
  } catch (error) {
    discard();
    warn(`The notes could not be pulled, so only the script will show them. ${messageOf(error)}`);
    return undefined;
  }
  return {
    searchTexts: search ? searchTextsIn(dest) : new Map(),
    async addTo(site, base) {
      const from = join(site, BUNDLE_FOLDER);
      // Some generators do not empty their folder, and a removed note must not stay in it.
      for (const old of filesUnder(from).filter(isContentPath)) rmSync(join(from, old));
      for (const path of filesUnder(dest)) cpSync(join(dest, path), join(from, path));
      discard();
      const url = base.replace(/\/*$/, `/${BUNDLE_FOLDER}/`);
      const { skipped } = await inject({ site, from, base, url, script: false });
      for (const { file, cause } of skipped) warn(`Skipped ${file}: ${cause}`);
    },
  };
}

function searchTextsIn(bundle: string): Map<string, string> {
  const folder = join(bundle, PAGES_FOLDER);
  const texts = new Map<string, string>();
  for (const file of filesUnder(folder).filter((path) => path.endsWith(".json"))) {
    const { page, notes } = pageSchema.parse(JSON.parse(readFileSync(join(folder, file), "utf8")));
    const text = notes.flatMap((note) => note.text ?? []).join("\n\n");
    // Dropped rather than escaped: some searches show a result's text as HTML, and strangers wrote it.
    if (text) texts.set(page, text.replace(/[<>&]/g, " "));
  }
  return texts;
}
