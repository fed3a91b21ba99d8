import { idOf, type Json, textIn } from "./values.ts";

/** Tells which issue, discussion or pull request a post belongs to. */
export interface ThreadName {
  /** Its path on GitHub, such as `/owner/repo/issues/7`, or as much of that as the input gives. */
  path: string;
  isPullRequest: boolean;
}

const THREAD_URL = /\/([^/]+\/[^/]+)\/(issues|discussions|pulls?)\/(\d+)(?:$|[#?])/;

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

function barePath(name: string): string {
  return `/threads/${name.replace(/[%/?#]/g, encodeURIComponent)}`;
}
