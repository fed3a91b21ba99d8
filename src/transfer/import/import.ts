import { existsSync } from "node:fs";
import type { Command, RunBatch } from "../../core/context.ts";
import type { Config } from "../../instance/settings.ts";
import type { Database } from "../../ledger/database.ts";
import { Refusal } from "../../refusal.ts";
import { restBetweenBatches } from "../../system/pause.ts";
import { noProgress, type Progress } from "../../system/progress.ts";
import { checkEntry } from "./check.ts";
import { EarlierCopies } from "./earlier-copies.ts";
import { holdIfUnsure, LossCounter, type Losses } from "./losses.ts";
import { type SuggestedRewrite, suggestRewrites } from "./moved-pages/suggest.ts";
import { detectFormat, readerOf } from "./readers/formats.ts";
import { isFromKnownSite } from "./recognise.ts";
import type { FeedbackRecord, Format, ImportRecord, ReadOptions, Skipped } from "./record.ts";
import { parseRewrite, type Rewriting } from "./rewrites.ts";
import { withLinksOnSite } from "./site-links.ts";
import { Spool } from "./spool.ts";
import { type Renumbered, requireImporter, type Storing, storeBatch } from "./store.ts";
import { storeFeedback } from "./store-feedback.ts";

const BATCH_SIZE = 200;
/** So many faults are held back until a note shows that the input is of the right kind at all. */
const MOST_HELD_BACK = 1000;

/** How the owner wants an input to be read. */
export interface ImportChoices extends ReadOptions {
  format?: Format;
  /** Each is `OLD=NEW`. */
  rewrite?: string[];
  /** The fields that look like a status and are none. */
  ignoreField?: string[];
}

export interface ImportJob extends ImportChoices {
  path: string;
  /** Whether to look for pages that stand under two addresses, as a dry run does. */
  suggestsRewrites?: boolean;
  /** Runs a command as whoever asked for the import. */
  run: RunBatch;
  progress?: Progress;
  /** Hears of each entry that cannot be imported. */
  onSkipped(entry: Skipped): void;
}

/** Every entry is accounted for: `read` is the sum of `imported`, `feedback` and `skipped`. */
export interface ImportReport extends Losses {
  format: Format;
  read: number;
  /** How many notes are new, and how much feedback on pages. */
  imported: number;
  feedback: number;
  skipped: Record<string, number>;
  /** The key of each page in the input, with its number of notes. */
  pages: Record<string, number>;
  /** The notes whose id was taken, and whose old links therefore lead elsewhere. */
  renumbered: Renumbered[];
  /** The private notes that came to a public page, and so went to the queue. */
  heldAsPrivate: number[];
  /** To be given after the rules that the import had. */
  suggestedRewrites: SuggestedRewrite[];
  action: number | null;
}

/** Checks the whole input first, then commits it in short batches under one action. */
export async function importNotes(job: ImportJob): Promise<ImportReport> {
  const { path, run, progress = noProgress } = job;
  const given = (job.rewrite ?? []).map(parseRewrite);
  const { config, aliases, hasImported } = await run((context) => {
    requireImporter(context);
    return { config: context.config, ...stateOf(context.db) };
  });
  const rewriting = { given, site: config.rewrites, aliases };
  if (!existsSync(path)) throw new Refusal("not_found", `There is no file or folder ${path}.`);
  const format = job.format ?? (await detectFormat(path));

  const spool = new Spool(format);
  const earlierCopies = hasImported ? new EarlierCopies() : undefined;
  try {
    const { read, usable, skipped, highestId } = await check(job, format, { config, rewriting }, spool);
    const suggestedRewrites = job.suggestsRewrites
      ? await suggestRewrites(spool.inputPages(), rewriting)
      : [];
    const storing: Storing = {
      spool,
      earlierCopies,
      highestId,
      isKnownSite: hasImported && (await knowsSite(job, spool)),
      imported: 0,
      copies: 0,
      losses: new LossCounter(),
      feedback: 0,
      unanswered: new Map(),
      renumbered: [],
      heldAsPrivate: [],
      action: null,
    };
    let done = 0;
    const commit = async (count: number, command: Command<void>): Promise<void> => {
      await run(command, { action: storing.action ?? undefined });
      done += count;
      progress("Importing notes", done, usable);
      await restBetweenBatches();
    };
    for (const batch of spool.batches(BATCH_SIZE))
      await commit(batch.length, (context) => storeBatch(context, batch, storing));
    for (const batch of spool.feedbackBatches(BATCH_SIZE))
      await commit(batch.length, (context) => storeFeedback(context, batch, storing));

    const { imported, copies, feedback, renumbered, heldAsPrivate, losses, action } = storing;
    const known = usable - imported - copies - feedback;
    if (copies > 0) skipped.copy = (skipped.copy ?? 0) + copies;
    if (known > 0) skipped.already_imported = known;
    const pages = spool.pages();
    return {
      format,
      read,
      imported,
      feedback,
      skipped,
      pages,
      renumbered,
      heldAsPrivate,
      ...losses.losses(),
      suggestedRewrites,
      action,
    };
  } finally {
    spool.close();
    earlierCopies?.close();
  }
}

function stateOf(db: Database): Pick<Rewriting, "aliases"> & { hasImported: boolean } {
  const aliases = db.all<{ page: string; target: string }>("SELECT page, target FROM page_aliases");
  return {
    aliases: new Map(aliases.map(({ page, target }) => [page, target])),
    hasImported: db.value("SELECT 1 FROM imported_notes") !== undefined,
  };
}

async function knowsSite({ run }: ImportJob, spool: Spool): Promise<boolean> {
  for (const records of spool.batches(BATCH_SIZE)) {
    if (await run(({ db }) => records.some((record) => isFromKnownSite(db, record)))) return true;
  }
  return false;
}

interface Checked extends Pick<ImportReport, "read" | "skipped"> {
  usable: number;
  highestId: number;
}

async function check(
  job: ImportJob,
  format: Format,
  { config, rewriting }: { config: Config; rewriting: Rewriting },
  spool: Spool,
): Promise<Checked> {
  const { path, dateOrder, ignoreField = [], progress = noProgress } = job;
  const checked: Checked = { read: 0, usable: 0, skipped: {}, highestId: 0 };
  const unreported: Skipped[] = [];
  const reportSkipped = (): void => {
    for (const each of unreported.splice(0)) job.onSkipped(each);
  };
  const skip = (entry: Skipped): void => {
    checked.skipped[entry.reason] = (checked.skipped[entry.reason] ?? 0) + 1;
    unreported.push(entry);
    if (checked.usable > 0 || unreported.length > MOST_HELD_BACK) reportSkipped();
  };
  const add = (entry: ImportRecord | FeedbackRecord, url: string): boolean => {
    if ("feedback" in entry) return spool.addFeedback(entry.feedback);
    const home = rewriting.aliases.get(entry.page) ?? entry.page;
    return spool.add(holdIfUnsure(entry, ignoreField), { url, home });
  };

  for await (const given of (await readerOf(format))(path, { dateOrder })) {
    const entry = checkEntry(withLinksOnSite(given, config), rewriting);
    checked.read += 1;
    progress("Checking notes", checked.read);
    if ("reason" in entry) skip(entry);
    else if (!add(entry, "page" in given ? given.page : ""))
      skip({ place: entry.place, reason: "duplicate", cause: "it stands in the input twice" });
    else {
      checked.usable += 1;
      if ("id" in entry) checked.highestId = Math.max(checked.highestId, entry.id ?? 0);
      reportSkipped();
    }
  }
  spool.arrange((copy) => {
    checked.usable -= 1;
    skip(copy);
  });

  // A blog may well have no comments, or only pingbacks. A table of nothing but faults is a mistake.
  const isSound =
    checked.read === (checked.skipped.pingback ?? 0) &&
    ["disqus", "wordpress", "isso", "remark42"].includes(format);
  if (checked.usable > 0 || isSound) return checked;
  const [first] = unreported;
  const cause = first ? `At ${first.place}, ${first.cause}.` : "It has no comments in it.";
  throw new Refusal("invalid_import", `${path} holds no notes in the format ${format}. ${cause}`);
}
