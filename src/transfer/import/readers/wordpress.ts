import { IMPORT_LIMITS, tooLong, withinLimits } from "../limits.ts";
import type { ImportRecord, Skipped } from "../record.ts";
import { emailOf, ipOf, nameOf } from "./author.ts";
import { UNDATED } from "./dates.ts";
import { htmlToMarkdown } from "./html/convert.ts";
import { requireConvertible } from "./html/limits.ts";
import { statusOfFields } from "./loose/values.ts";
import { noPage, skipIfPingback } from "./skipped.ts";
import { LAYOUT, type Post, readPosts, timeOf } from "./wordpress-posts.ts";
import { leftOverOf, type XmlEntry } from "./xml-collector.ts";
import { xmlEntries } from "./xml-entries.ts";

/** Plugins keep private matter as comments of other types, such as the notes on a shop's orders. */
const PUBLIC_TYPES = new Set(["comment", "review", "webmention"]);
const CODE_SHORTCODE = /\[(code|sourcecode)( [^[\]]*)?\]((?:(?!\[\1).)*?)\[\/\1\]/gs;

/** Reads a WordPress export (WXR) of any version. */
export async function* readWordPress(path: string): AsyncGenerator<ImportRecord | Skipped> {
  const posts = await readPosts(path);
  let position = 0;
  for await (const entry of xmlEntries(path, LAYOUT)) {
    if (entry.name === "item") position += 1;
    else yield withinLimits(entry.place, () => toRecord(entry, posts.get(position)));
  }
}

function toRecord(entry: XmlEntry, post: Post | undefined): ImportRecord | Skipped {
  const { place, fields, excesses } = entry;
  const type = fields.get("comment_type") ?? "comment";
  const pingback = skipIfPingback(place, type);
  if (pingback) return pingback;
  const [excess] = excesses.values();
  if (excess) throw excess;
  if (post?.isOverLimit) throw tooLong("a value of its post", IMPORT_LIMITS.value);
  if (!post?.page) return noPage(place, "its post has no URL");
  const { status, isSpam } = statusOfFields({ status: fields.get("comment_approved") });
  const isPublic = post.isPublic && PUBLIC_TYPES.has(type);
  const parent = fields.get("comment_parent") ?? "0";
  const html = withCodeBlocks(fields.get("comment_content") ?? "");
  return {
    place,
    key: fields.get("comment_id") ?? null,
    parent: parent === "0" ? null : parent,
    id: null,
    page: post.page,
    postedAt: timeOf(fields, "comment_date") ?? post.postedAt ?? UNDATED,
    author: nameOf(fields.get("comment_author")),
    email: emailOf(fields.get("comment_author_email")),
    ip: ipOf(fields.get("comment_author_IP")),
    text: htmlToMarkdown(html, { base: post.link, keepLines: true }),
    markup: "markdown",
    status: status === "visible" && !isPublic ? "pending" : status,
    isSpam,
    up: 0,
    down: 0,
    leftOver: leftOverOf(entry),
  };
}

/** WordPress.com shows `[code language="c"]…[/code]` as a block of code. */
function withCodeBlocks(html: string): string {
  requireConvertible(html);
  return html.replace(CODE_SHORTCODE, (_, _name, options: string | undefined, code: string) => {
    const language = options?.match(/lang(?:uage)?=["']?([\w+#-]+)/)?.[1] ?? "";
    return `<pre lang="${language}">${code.replaceAll("<", "&lt;")}</pre>`;
  });
}
