import { type PageSource, readPage } from "../notes/page.ts";
import { takingTurns } from "../system/pause.ts";
import { noProgress, type Progress } from "../system/progress.ts";
import type { BundleRenderer } from "./bundle-renderer.ts";
import type { FileChange } from "./commit.ts";
import type { CountChanges } from "./counts.ts";

/** All that one commit has to write. */
interface Work {
  siteFiles: FileChange[];
  /** The attachments. */
  files: Iterable<FileChange>;
  pages: string[];
  /** Git reads the old counts while the pages are rendered. */
  counts: Promise<CountChanges>;
  source: PageSource;
  renderer: BundleRenderer;
}

export interface PageCounts {
  pagesWritten: number;
  pagesRemoved: number;
}

/** Renders one page at a time, and counts them in `done`. */
export async function* renderChanges(
  { siteFiles, files, pages, counts, source, renderer }: Work,
  done: PageCounts,
  { progress = noProgress, signal }: { progress?: Progress; signal?: AbortSignal },
): AsyncGenerator<FileChange> {
  const letOthersIn = takingTurns();
  const notesOn = new Map<string, number>();
  yield* siteFiles;
  yield* files;
  for (const [index, key] of pages.entries()) {
    const page = readPage(source, key);
    notesOn.set(key, page.count);
    done[page.count > 0 ? "pagesWritten" : "pagesRemoved"] += 1;
    yield* renderer.pageFiles(page);
    progress("Rendering pages", index + 1, pages.length);
    await letOthersIn();
    signal?.throwIfAborted();
  }
  yield* (await counts)(notesOn);
}
