import type { ImportRecord, Skipped } from "../../record.ts";
import { nameOf } from "../author.ts";
import { parseDate, UNDATED } from "../dates.ts";
import { htmlToMarkdown } from "../html/convert.ts";
import { requireConvertible } from "../html/limits.ts";
import { mixedToMarkdown } from "../html/mixed.ts";
import { isYes } from "../loose/values.ts";
import { pageUrlOf } from "../page-url.ts";
import { badTime } from "../skipped.ts";
import { isObject, SourceFields } from "../source-fields.ts";
import type { Post } from "./posts.ts";
import { countIn, reactionsOf } from "./reactions.ts";
import { type Json, keyOf, loginOf, textIn } from "./values.ts";

/** Fields that are read from the object itself, since they nest or name the post and its thread. */
const READ_APART =
  /^(id|node_id|databaseId|author|user|reaction(s|Groups)|upvoteCount|repl(ies|yTo)|discussion|issue|title|number|comments|comment_data|answer)$/;
/** The API's own links and types, and what it says of whoever made the export. */
const BOOKKEEPING = /(^|_)url$|^viewer|^(__typename|resourcePath|cursor|performed_via_github_app)$/;
/** These look like a status, but the widgets show a closed or locked thread like any other. */
const NO_STATUS = [
  "state",
  "stateReason",
  "activeLockReason",
  "publishedAt",
  "blockedBy",
  "blocking",
];
/** Code, or else a remark in HTML. Each runs to the end if it is not closed, so nothing is read twice. */
const CODE_OR_REMARK =
  /(```|~~~)[\s\S]*?(?:\1|$)|`[^`\n]*`?|(?<=^|\n)(?: {4}|\t).*|<!--[\s\S]*?(?:-->|$)/g;

export function toRecord(post: Post, url: string, isAnswer: boolean): ImportRecord | Skipped {
  const { place, object, isOpening, parent } = post;
  const fields = fieldsOf(object);
  const date = fields.take("createdAt") ?? fields.take("publishedAt");
  const postedAt = date === undefined ? UNDATED : parseDate(date);
  if (postedAt === undefined) return badTime(place, date ?? "");
  const page = pageUrlOf(url);
  const { up, down, others } = reactionsOf(object);
  const record: ImportRecord = {
    place,
    key: keyOf(object),
    parent: parent ?? null,
    id: null,
    page,
    postedAt,
    author: nameOf(loginOf(object)),
    email: null,
    ip: null,
    ...bodyOf(fields, page),
    ...statusOf(fields, object),
    up: up + countIn(object, "upvoteCount"),
    down,
    // A pinned thread stands above the other threads, which says nothing of its page.
    pinned: !isOpening && (isPinned(fields) || isAnswer),
  };
  const leftOver = fields.leftOver();
  if (others > 0) leftOver.unused.push("reactions (neither for nor against)");
  return { ...record, leftOver };
}

/** An object, such as a milestone, is left over under its one name, and not field by field. */
function fieldsOf(post: Json): SourceFields {
  const entries = Object.entries(post)
    .filter(([name]) => !READ_APART.test(name) && !BOOKKEEPING.test(name))
    .map(([name, value]) => [name, isObject(value) ? Object.keys(value) : value]);
  const fields = SourceFields.ofObject(Object.fromEntries(entries));
  fields.passOver(...NO_STATUS);
  return fields;
}

function bodyOf(fields: SourceFields, base: string): Pick<ImportRecord, "text" | "markup"> {
  const markdown = fields.take("body");
  const html = fields.take("bodyHTML");
  const plain = fields.take("bodyText") ?? "";
  if (markdown)
    return { text: mixedToMarkdown(withoutRemarks(markdown), base), markup: "markdown" };
  if (html) return { text: htmlToMarkdown(html, { base }), markup: "markdown" };
  return { text: plain, markup: "plain" };
}

/** GitHub hides `<!-- … -->`, and a note would show it. */
function withoutRemarks(markdown: string): string {
  requireConvertible(markdown);
  return markdown.replace(CODE_OR_REMARK, (found) => (/^<!--.*-->$/s.test(found) ? "" : found));
}

/** A maintainer hides a comment by minimizing it. A deleted one stays only above its replies. */
function statusOf(fields: SourceFields, post: Json): Pick<ImportRecord, "status" | "isSpam"> {
  const reason = fields.take("minimizedReason") ?? textIn(post.minimized, "reason");
  const stated = fields.take("isMinimized", "minimized");
  const isMinimized = stated === undefined ? reason !== undefined : stated !== "false";
  const isDeleted = fields.take("deletedAt") !== undefined;
  return {
    status: isMinimized || isDeleted ? "removed" : "visible",
    isSpam: isMinimized && reason?.toLowerCase() === "spam",
  };
}

function isPinned(fields: SourceFields): boolean {
  const marks = [fields.take("isAnswer"), fields.take("isPinned")];
  return fields.take("pinnedAt", "pin") !== undefined || marks.some(isYes);
}
