import { parseDate } from "./dates.ts";
import { pageAddress } from "./page-address.ts";
import type { XmlLayout } from "./xml-collector.ts";
import { detached, xmlEntries } from "./xml-entries.ts";

export interface Post {
  link: string;
  page: string;
  postedAt: number | undefined;
  isPublic: boolean;
}

const POST_FIELDS = [
  ...["link", "guid", "post_id", "post_name", "post_parent", "post_date", "post_date_gmt"],
  ...["status", "post_password"],
];
const COMMENT_FIELDS = [
  ...["id", "parent", "type", "approved", "date", "date_gmt", "content"],
  ...["author", "author_email", "author_IP"],
];
export const LAYOUT: XmlLayout = {
  root: "channel",
  body: "comment_content",
  entries: new Map([
    ["item", new Set(POST_FIELDS)],
    ["comment", new Set(COMMENT_FIELDS.map((name) => `comment_${name}`))],
  ]),
};

/** `inherit` is an attachment's status, and `static` that of a page in the oldest releases. */
const PUBLIC_STATUSES = new Set(["publish", "inherit", "static"]);

/**
 * The posts that have comments, by their position in the file. This takes a pass of its own,
 * because what hides a post may follow its comments, and one post's comments may not fit in memory.
 */
export async function readPosts(path: string): Promise<Map<number, Post>> {
  const posts = new Map<number, Post>();
  const attachedTo = new Map<Post, number>();
  const hiddenIds = new Set<number>();
  let position = 0;
  let hasComments = false;
  for await (const { name, fields } of xmlEntries(path, LAYOUT)) {
    if (name === "comment") {
      hasComments = true;
      continue;
    }
    if (!isPublic(fields)) hiddenIds.add(Number(fields.get("post_id")));
    if (hasComments) {
      const post = toPost(fields);
      posts.set(position, post);
      if (fields.get("status") === "inherit") {
        attachedTo.set(post, Number(fields.get("post_parent") ?? 0));
      }
    }
    position += 1;
    hasComments = false;
  }
  for (const [post, parent] of attachedTo) post.isPublic &&= !hiddenIds.has(parent);
  keepApart([...posts.values()]);
  return posts;
}

function isPublic(fields: Map<string, string>): boolean {
  return PUBLIC_STATUSES.has(fields.get("status") ?? "publish") && !fields.has("post_password");
}

function toPost(fields: Map<string, string>): Post {
  const id = fields.get("post_id");
  const slug = fields.get("post_name");
  const link = fields.get("link") ?? (id ? `/?p=${id}` : fields.get("guid")) ?? slug ?? "";
  return {
    link: detached(link),
    page: detached(pageAddress(link, slug)),
    postedAt: timeOf(fields, "post_date"),
    isPublic: isPublic(fields),
  };
}

/** A slug is unique only among posts of one type and parent. Those that share one keep their ids. */
function keepApart(posts: Post[]): void {
  const links = new Map<string, Set<string>>();
  for (const { page, link } of posts) links.set(page, (links.get(page) ?? new Set()).add(link));
  for (const post of posts) {
    if ((links.get(post.page)?.size ?? 0) > 1) post.page = pageAddress(post.link);
  }
}

/** The time in UTC, or the site's own where WordPress has written zeros for that. */
export function timeOf(fields: Map<string, string>, name: string): number | undefined {
  return parseDate(fields.get(`${name}_gmt`) ?? "") ?? parseDate(fields.get(name) ?? "");
}
