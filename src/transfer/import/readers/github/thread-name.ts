import { sha256 } from "../../../../system/digest.ts";
import { idOf, type Json, textIn } from "./values.ts";

/** Tells which issue, discussion or pull request a post belongs to. */
export interface ThreadName {
  /** Its path on GitHub, such as `/owner/repo/issues/7`, or as much of that as the input gives. */
  path: string;
  isPullRequest: boolean;
}

const THREAD_URL =
  /\/([\w.-]{1,100}\/[\w.-]{1,100})\/(issues|discussions|pulls?)\/(\d{1,15})(?:$|[#?])/;
const PLAIN_NAME = /^[\w-]{1,100}$/;
const DIGEST_LENGTH = 12;

/** From the URL of a thread or of a comment in it. */
export function threadInUrl(post: Json): ThreadName | undefined {
  for (const field of ["html_url", "url", "issue_url", "pull_request_url"]) {
    const [, repository, kind, number] = textIn(post, field)?.match(THREAD_URL) ?? [];
    if (!repository || !kind) continue;
    const isPullRequest = kind.startsWith("pull") || Boolean(post.pull_request);
    return { path: `/${repository}/${isPullRequest ? "pull" : kind}/${number}`, isPullRequest };
  }
  return undefined;
}

export function nameOfThread(thread: Json): ThreadName {
  const name = textIn(thread, "number") ?? idOf(thread) ?? textIn(thread, "title") ?? "";
  return (
    threadInUrl(thread) ?? { path: barePath(name), isPullRequest: Boolean(thread.pull_request) }
  );
}

/** The path that the same thread has in an export without URLs. */
export function withoutRepository(path: string): string {
  return barePath(path.slice(path.lastIndexOf("/") + 1));
}

/** A path becomes a page and stands in a suggested command, so it has only plain characters. */
function barePath(name: string): string {
  return `/threads/${PLAIN_NAME.test(name) ? name : sha256(name).slice(0, DIGEST_LENGTH)}`;
}
