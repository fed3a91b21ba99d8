import type { Quote } from "../bundle/passage.ts";
import type { Reading } from "../core/context.ts";
import { isPrivatePage } from "../groups/group.ts";
import { draftUrl } from "../instance/draft-url.ts";

interface Topic {
  why: string;
  page: string;
  title: string;
  url: string;
  text: string;
  quote: Quote | null;
}

/** Null for a private page too, since the link alone would hand its note to the tracker. */
export function issueUrl({ db, config }: Reading, topic: Topic): string | null {
  const { why, page, title, url, text, quote } = topic;
  if (config.tracker_url === "" || isPrivatePage(db, page)) return null;
  return draftUrl(config.tracker_url, {
    title: `${title}: ${why === "outdated" ? "an outdated note" : `a reader's ${why}`}`,
    text,
    quote: quote?.exact,
    page,
    url,
  });
}
