import { IMPORT_LIMITS, keptCounter, tooLong, withinLimits } from "../limits.ts";
import type { ImportRecord, Skipped } from "../record.ts";
import { emailOf, ipOf, nameOf } from "./author.ts";
import { parseDate } from "./dates.ts";
import { htmlToMarkdown } from "./html/convert.ts";
import { countOf, statusOfFields } from "./loose/values.ts";
import { pageUrlOf } from "./page-url.ts";
import { badTime, noPage, quoted } from "./skipped.ts";
import { leftOverOf, type XmlEntry, type XmlLayout } from "./xml-collector.ts";
import { xmlEntries } from "./xml-entries.ts";

const POST_FIELDS = [
  ...["id", "thread", "parent", "message", "createdAt", "ipAddress", "likes", "dislikes"],
  ...["isDeleted", "isSpam", "isApproved", "isHighlighted"],
  ...["author/name", "author/username", "author/email"],
];
const LAYOUT: XmlLayout = {
  root: "disqus",
  body: "message",
  entries: new Map([
    ["thread", new Set(["id", "link", "message", "isDeleted"])],
    ["post", new Set(POST_FIELDS)],
  ]),
};

interface Thread {
  /** `null` if it is too long. */
  link: string | null;
  isDeleted: boolean;
}

/** By reference: `#` and Disqus's id for a thread, or `=` and the site's own. */
type Threads = Map<string, Thread>;

/** Reads a Disqus export, in which a thread is a page and a post is a comment. */
export async function* readDisqus(path: string): AsyncGenerator<ImportRecord | Skipped> {
  const threads = await readThreads(path);
  for await (const entry of xmlEntries(path, LAYOUT)) {
    if (entry.name === "post") yield withinLimits(entry.place, () => toRecord(entry, threads));
  }
}

/** A pass of its own, because a post may come before its thread. */
async function readThreads(path: string): Promise<Threads> {
  const threads: Threads = new Map();
  const keep = keptCounter("threads");
  for await (const { name, place, fields, excesses } of xmlEntries(path, LAYOUT)) {
    const link = excesses.has("link") ? null : (fields.get("link") ?? fields.get("id"));
    if (name !== "thread" || link === undefined) continue;
    const references = [reference("#", fields.get("@id")), reference("=", fields.get("id"))];
    keep(place, [link ?? "", ...references]);
    for (const each of references.filter((found) => found !== undefined)) {
      const isDeleted = fields.get("isDeleted") === "true" || threads.get(each)?.isDeleted === true;
      threads.set(each, { link, isDeleted });
    }
  }
  return threads;
}

function reference(kind: "#" | "=", id: string | undefined): string | undefined {
  return id && kind + id;
}

function toRecord(entry: XmlEntry, threads: Threads): ImportRecord | Skipped {
  const { place, fields, excesses } = entry;
  const [excess] = excesses.values();
  if (excess) throw excess;
  const thread = reference("#", fields.get("thread@id")) ?? reference("=", fields.get("thread"));
  if (thread === undefined) return noPage(place);
  const { link, isDeleted } = threads.get(thread) ?? {};
  if (link === null) throw tooLong("its thread's link", IMPORT_LIMITS.value);
  if (link === undefined) {
    return noPage(place, `the file has no URL for its thread ${quoted(thread.slice(1))}`);
  }
  const date = fields.get("createdAt") ?? "";
  const postedAt = parseDate(date);
  if (postedAt === undefined) return badTime(place, date);
  return {
    place,
    key: fields.get("@id") ?? fields.get("id") ?? null,
    parent: fields.get("parent@id") ?? fields.get("parent") ?? null,
    id: null,
    page: pageUrlOf(link),
    postedAt,
    author: nameOf(fields.get("author/name") ?? fields.get("author/username")),
    email: emailOf(fields.get("author/email")),
    ip: ipOf(fields.get("ipAddress")),
    text: htmlToMarkdown(fields.get("message") ?? "", { base: link }),
    markup: "markdown",
    ...statusOfFields({
      status: isDeleted ? "pending" : fields.get("isApproved"),
      deleted: fields.get("isDeleted"),
      spam: fields.get("isSpam"),
    }),
    up: Math.abs(countOf(fields.get("likes")) ?? 0),
    down: Math.abs(countOf(fields.get("dislikes")) ?? 0),
    pinned: fields.get("isHighlighted") === "true" || undefined,
    leftOver: leftOverOf(entry, "isFlagged"),
  };
}
