import { existsSync, readdirSync, readFileSync } from "node:fs";
import { mkdir, mkdtemp, open, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { codeOf } from "../refusal.ts";

export function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** The files below a folder, as sorted relative paths with `/`. Links are not followed. */
export function filesUnder(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => {
      if (!entry.isDirectory()) return entry.isFile() ? [entry.name] : [];
      return filesUnder(join(folder, entry.name)).map((path) => `${entry.name}/${path}`);
    })
    .sort();
}

interface ReplaceOptions {
  mode?: number;
  /** Where the file is written before it is renamed. By default, beside its target. */
  draft?: string;
}

/** Writes, syncs and renames, so that a reader or a crash finds the old file or the new, whole. */
export async function replaceFile(
  path: string,
  content: string | Uint8Array | AsyncIterable<string | Uint8Array>,
  { mode, draft }: ReplaceOptions = {},
): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const temporary = draft ?? join(dirname(path), `.${basename(path)}.tmp`);
  const file = await open(temporary, "w", mode);
  try {
    if (mode !== undefined) await file.chmod(mode);
    await writeFile(file, content);
    await file.datasync();
  } finally {
    await file.close();
  }
  try {
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    if (codeOf(error) !== "EXDEV" || draft === undefined) throw error;
    // The draft lay on another file system, which a rename cannot leave.
    await replaceFile(path, content, { mode });
  }
}

/** Lends a private, empty folder for the length of `work`. */
export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "mirrornotes-"));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
