import { existsSync } from "node:fs";
import type { Command } from "../access/context.ts";
import { pageKey, type Rewrite } from "../bundle/page-key.ts";
import { messageOf, Refusal } from "../refusal.ts";
import { pause } from "../system/pause.ts";
import { noProgress, type Progress } from "../system/progress.ts";
import { readPhpNet } from "./readers/phpnet.ts";
import type { ImportRecord, Reader, Skipped } from "./record.ts";
import { type Spool, withSpool } from "./spool.ts";
import { type Renumbered, requireImporter, storeBatch } from "./store.ts";

const READERS = new Map<string, Reader>([["phpnet", readPhpNet]]);

const BATCH_SIZE = 250;
/** Long enough for a `serve` that is waiting for the write lock to take it. */
const PAUSE_BETWEEN_BATCHES_MS = 3;
/** A larger id would leave new notes with ids that not every client can count to. */
const HIGHEST_KEPT_ID = 2 ** 31 - 1;

export interface ImportJob {
  path: string;
  format?: string;
  /** Runs a command as whoever asked for the import. */
  run<Result>(command: Command<Result>, options?: { action?: number }): Promise<Result>;
  progress?: Progress;
  /** Hears of each entry that cannot become a note. */
  onSkipped(entry: Skipped): void;
}

/** Every entry is accounted for: `read` is `imported` plus the sum of `skipped`. */
export interface ImportReport {
  read: number;
  imported: number;
  skipped: Record<string, number>;
  /** The notes whose id was taken, and whose old links therefore lead elsewhere. */
  renumbered: Renumbered[];
  action: number | null;
}

/** Checks the whole input first, then commits it in short batches under one action. */
export async function importNotes(job: ImportJob): Promise<ImportReport> {
  const { run, progress = noProgress } = job;
  const rewrites = await run((context) => {
    requireImporter(context);
    return context.config.rewrites;
  });
  return withSpool(async (spool) => {
    const { read, usable, skipped, highestId } = await check(job, rewrites, spool);
    const report: ImportReport = { read, imported: 0, skipped, renumbered: [], action: null };
    let done = 0;
    for (const records of spool.batches(BATCH_SIZE)) {
      const action = report.action ?? undefined;
      const stored = await run((context) => storeBatch(context, records, { highestId, action }), {
        action,
      });
      report.imported += stored.imported;
      report.renumbered.push(...stored.renumbered);
      report.action = stored.action ?? null;
      done += records.length;
      progress("Importing notes", done, usable);
      await pause(PAUSE_BETWEEN_BATCHES_MS);
    }
    if (report.imported < usable) skipped.already_imported = usable - report.imported;
    return report;
  });
}

interface Checked extends Pick<ImportReport, "read" | "skipped"> {
  usable: number;
  highestId: number;
}

async function check(job: ImportJob, rewrites: Rewrite[], spool: Spool): Promise<Checked> {
  const { path, progress = noProgress } = job;
  const checked: Checked = { read: 0, usable: 0, skipped: {}, highestId: 0 };
  // Held back until a note shows that the input is of the right kind at all.
  const unreported: Skipped[] = [];
  for await (const given of readerFor(job)(path, {})) {
    const entry = "reason" in given ? given : checkRecord(given, rewrites);
    checked.read += 1;
    progress("Checking notes", checked.read);
    if ("reason" in entry) {
      checked.skipped[entry.reason] = (checked.skipped[entry.reason] ?? 0) + 1;
      unreported.push(entry);
    } else {
      spool.add(entry);
      checked.usable += 1;
      checked.highestId = Math.max(checked.highestId, entry.id ?? 0);
    }
    if (checked.usable > 0) for (const skipped of unreported.splice(0)) job.onSkipped(skipped);
  }
  if (checked.usable === 0) {
    const [first] = unreported;
    const cause = first ? `At ${first.place}, ${first.cause}.` : "It is empty.";
    throw new Refusal("invalid_import", `${path} holds no notes in php.net's format. ${cause}`);
  }
  return checked;
}

function readerFor({ path, format = "phpnet" }: ImportJob): Reader {
  const reader = READERS.get(format);
  if (!reader) {
    const known = [...READERS.keys()].join(", ");
    throw new Refusal("usage", `There is no format "${format}". The formats are: ${known}.`);
  }
  if (!existsSync(path)) throw new Refusal("not_found", `There is no file or folder ${path}.`);
  return reader;
}

function checkRecord(record: ImportRecord, rewrites: Rewrite[]): ImportRecord | Skipped {
  const { place, id } = record;
  if (record.text.trim() === "") return { place, reason: "empty_text", cause: "the text is empty" };
  try {
    const keepsId = id !== null && id >= 1 && id <= HIGHEST_KEPT_ID;
    const author = record.author?.replace(/\p{Cc}+/gu, " ").trim() || null;
    return { ...record, author, page: pageKey(record.page, rewrites), id: keepsId ? id : null };
  } catch (error) {
    return { place, reason: "bad_page", cause: `its page is refused: ${messageOf(error)}` };
  }
}
