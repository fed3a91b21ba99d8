import { z } from "zod";
import type { Database } from "../ledger/database.ts";
import { showDashboard } from "../moderation/dashboard.ts";
import { eventsWhere } from "../moderation/events.ts";
import { type LogEntry, readLog } from "../moderation/log.ts";
import { pageAsItStood } from "../moderation/past.ts";
import { isoTime } from "../system/time.ts";
import { REVERSALS } from "./bulk.ts";
import { id } from "./notes.ts";
import { type Operation, operation } from "./operation.ts";
import { EVENT_KINDS, sentenceOf } from "./sentences.ts";
import { counted, describeGlimpses, indented } from "./words.ts";

export interface Entry {
  event: number;
  action: number;
  at: string;
  kind: string;
  note: number | null;
  sentence: string;
  /** How many more events its action has, where the entry stands for them all. */
  more: number;
  undoneBy: number | null;
  isUndoable: boolean;
}

export const logOperation = operation(
  {
    name: "log",
    summary: "read the ledger as sentences, the newest first",
    route: { method: "GET", path: "/log" },
    fields: {
      person: z.string().optional().describe("only what this handle did"),
      note: id.optional().describe("only what concerns this note"),
      kind: z
        .string()
        .optional()
        .describe("a kind of event, such as note.removed, or a family, such as flag"),
      action: z.int().optional().describe("every event of this action"),
      before: z.int().optional().describe("continue the list before this event"),
    },
    query(reading, filter) {
      const { entries, next } = readLog(reading, EVENT_KINDS, filter);
      return { entries: entries.map((entry) => entryOf(reading.db, entry)), next };
    },
  },
  ({ entries, next }) =>
    [
      ...entries.map(describeEntry),
      ...(next === null ? [] : [`There are more: add --before ${next}`]),
    ].join("\n") || "No events.",
);

function entryOf(db: Database, entry: LogEntry): Entry {
  const { seq, action, at, type, note, more, undoneBy } = entry;
  // An undo says what it was in its last event.
  const [summary = entry] =
    more > 0
      ? eventsWhere(
          db,
          "seq = (SELECT max(seq) FROM events WHERE action = :action AND seq <> action) AND type = 'action.undone'",
          { action },
        )
      : [];
  const began = db.value<string>("SELECT type FROM events WHERE seq = ?", action) ?? "";
  return {
    event: seq,
    action,
    at: isoTime(at),
    kind: type,
    note,
    sentence: sentenceOf(db, summary),
    more,
    undoneBy,
    isUndoable: undoneBy === null && REVERSALS.has(began),
  };
}

function describeEntry({ action, at, sentence, more, undoneBy }: Entry): string {
  return `${at}  action ${action}  ${sentence}${more > 0 ? ` (+${counted(more, "event")})` : ""}${undoneBy === null ? "" : ` Undone by ${undoneBy}.`}`;
}

export const pastOperation = operation(
  {
    name: "page past",
    summary: "show a page as it stood at a past date",
    route: { method: "GET", path: "/past" },
    args: ["page", "at"],
    fields: {
      page: z.string().describe("the page's key or address"),
      at: z.string().describe("a day, such as 2024-03-09, whose end is meant, or a time"),
    },
    writes: false,
    task: async ({ master, caller }, input) =>
      pageAsItStood(master.reading(caller), (events) => master.replay(events), input),
  },
  ({ notes }) =>
    notes
      .map(({ id, removed, author, up, down, text }) =>
        removed
          ? `Note ${id} was removed.`
          : `Note ${id}, by ${author ?? "someone anonymous"}, ${up} up and ${down} down\n${indented(text ?? "(erased)")}`,
      )
      .join("\n\n") || "No notes.",
);

export const dashboardOperation = operation(
  {
    name: "dashboard",
    summary: "show notes, flags and removals over time, the fullest pages and the best notes",
    route: { method: "GET", path: "/dashboard" },
    fields: { by: z.enum(["day", "month", "year"]).optional().describe("by default day") },
    query: showDashboard,
  },
  ({ queue, activity, busiestPages, bestNotes }) =>
    [
      `${counted(queue, "note")} in the queue.`,
      ...activity
        .filter(({ notes, flags, removals }) => notes + flags + removals > 0)
        .map(
          ({ period, notes, flags, removals }) =>
            `${period}  ${counted(notes, "note")}, ${counted(flags, "flag")}, ${counted(removals, "removal")}`,
        ),
      "\nThe pages with most notes:",
      ...busiestPages.map(({ page, notes }) => indented(`${page}: ${notes}`)),
      `\nThe best notes:${describeGlimpses(bestNotes)}`,
    ].join("\n"),
);

export const OVERVIEW_OPERATIONS: Operation[] = [logOperation, pastOperation, dashboardOperation];
