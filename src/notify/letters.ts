import type { NotedEvent } from "../core/actions.ts";
import type { Reading } from "../core/context.ts";
import { pagesModeratedBy, pagesOfGroups } from "../groups/moderated-pages.ts";
import { canReadPage, moderatesPage } from "../groups/permissions.ts";
import { masterPageUrl } from "../instance/urls.ts";
import { readContent } from "../ledger/chain.ts";
import { isOf } from "../ledger/events.ts";
import { dashboardOf } from "../moderation/dashboard.ts";
import { flagsClosed } from "../moderation/flag-events.ts";
import { isHeldFor } from "../notes/holds.ts";
import { type Note, requireNote } from "../notes/note.ts";
import { REMOVED } from "../notes/status.ts";
import type { Topic } from "./choices.ts";
import type { Line, Mail } from "./outbox.ts";

// A letter names notes and links to them, and never quotes one: so it relays no spam, and an
// erasure has no copy to chase. It holds only what its reader may see at the time of writing.

const MOST_LINES = 50;

type Letter = Pick<Mail, "values" | "lines">;

/** `reading` has the recipient as its caller. A mailing list has no account, and so hears only of public notes. */
export function writeLetter(
  reading: Reading,
  topic: Topic,
  events: NotedEvent[],
): Letter | undefined {
  if (topic === "digest") return digest(reading);
  const mayHear =
    topic === "flags" && reading.caller.account !== null ? moderatesPage : canReadPage;
  const all = events
    .map((event) => ({ event, note: requireNote(reading.db, event.note ?? 0) }))
    .filter(({ note }) => !note.erased && mayHear(reading, note.page));
  const lines =
    topic === "flags"
      ? flagLines(
          reading,
          all.map(({ note }) => note),
        )
      : all.map(({ event, note }) => lineFor(reading, event, note));
  if (lines.length === 0) return undefined;
  const rest =
    lines.length > MOST_LINES
      ? [{ name: "more", values: { count: lines.length - MOST_LINES } }]
      : [];
  return {
    values: { count: all.length, link: `${reading.config.url}/admin` },
    lines: [...lines.slice(0, MOST_LINES), ...rest],
  };
}

function flagLines({ db, config }: Reading, flagged: Note[]): Line[] {
  return [...new Map(flagged.map((note) => [note.id, note])).values()].map((note) => {
    const reasons = db.column<string>(
      "SELECT coalesce(reason, '?') || ' ×' || count(*) FROM flags WHERE note = ? GROUP BY reason ORDER BY count(*) DESC",
      note.id,
    );
    const values = {
      id: note.id,
      page: note.page,
      reasons: reasons.join(", "),
      link: `${config.url}/admin/notes/${note.id}`,
    };
    return { name: isHeldFor(db, note, "flags") ? "hidden" : "flagged", values };
  });
}

function lineFor({ db, config }: Reading, event: NotedEvent, { id, page }: Note): Line {
  const values = {
    id,
    page,
    link: `${masterPageUrl(config, page)}#note-${id}`,
  };
  if (isOf(flagsClosed, event)) return { name: event.data.outcome, values };
  if (!isOf(REMOVED.on, event)) return { name: "reply", values };
  const message = readContent(db, event.seq, "message") ?? "";
  return {
    name: "removed",
    values: { ...values, message },
    phrases: { reason: `master.reason.${event.data.reason ?? "other"}` },
  };
}

function digest(reading: Reading): Letter | undefined {
  const { db, config, caller } = reading;
  const moderated =
    caller.account === null
      ? pagesOfGroups(db, (group) => !group.private)
      : pagesModeratedBy(reading);
  if (moderated.groups.length === 0) return undefined;
  const { queue, activity, busiestPages, bestNotes } = dashboardOf(reading, moderated, "day");
  const week = activity.slice(-8, -1);
  const total = (of: "notes" | "flags" | "removals"): number =>
    week.reduce((sum, day) => sum + day[of], 0);
  return {
    values: {
      queue,
      notes: total("notes"),
      flags: total("flags"),
      removals: total("removals"),
      link: `${config.url}/admin`,
    },
    lines: [
      { name: "busiestPages", values: {} },
      ...busiestPages.map((values) => ({ name: "busyPage", values })),
      { name: "bestNotes", values: {} },
      ...bestNotes.map(({ id, page, score }) => ({
        name: "bestNote",
        values: { id, page, score, link: `${config.url}/admin/notes/${id}` },
      })),
    ],
  };
}
