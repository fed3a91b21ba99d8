import { isEmail } from "../../accounts/email.ts";
import { isIp, networkOf } from "../../accounts/ip.ts";
import { pageKey } from "../../bundle/page-key.ts";
import { LIMITS } from "../../limits.ts";
import { checkSource } from "../../notes/description.ts";
import { checkText } from "../../notes/text.ts";
import { Refusal } from "../../refusal.ts";
import { checkUrl } from "../../writers/settling.ts";
import { IMPORT_LIMITS, requireShort, tooLong, withinLimits } from "./limits.ts";
import type { Entry, FeedbackRecord, ForWriters, ImportRecord, Skipped } from "./record.ts";
import { pageOfUrl, type Rewriting } from "./rewrites.ts";

/** A larger id would leave new notes with ids that not every client can count to. */
const HIGHEST_KEPT_ID = 2 ** 31 - 1;

const storable = (text: string): string => text.replaceAll("\0", "").replace(/\p{Cs}/gu, "\ufffd");

/** The entry as it can be stored, or why it cannot. */
export function checkEntry(entry: Entry, rewriting: Rewriting): Entry {
  if ("reason" in entry) return entry;
  const { place } = entry;
  try {
    return withinLimits(place, () =>
      "feedback" in entry ? checkFeedback(entry, rewriting) : checkRecord(entry, rewriting),
    );
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.code !== "invalid_page") return { place, reason: "bad_fields", cause: error.message };
    return { place, reason: "bad_page", cause: `its page is refused: ${error.message}` };
  }
}

function checkFeedback({ place, feedback }: FeedbackRecord, rewriting: Rewriting): FeedbackRecord {
  const { origin, page, text } = feedback;
  requireShort({ origin, page });
  return {
    place,
    feedback: {
      ...feedback,
      origin: storable(origin),
      page: pageOfUrl(page, rewriting),
      text: text?.trim() ? checkText(text, LIMITS.detailsLength) : null,
    },
  };
}

/** An export can come from anyone, so these are held to the same limits as a request. */
function checkForWriters(given: ForWriters): ForWriters {
  const { resolved, staffGroup } = given;
  requireShort({ staffGroup });
  return {
    ...given,
    ...checkSource(given),
    resolved: resolved && { ...resolved, url: resolved.url ? checkUrl(resolved.url) : null },
  };
}

function requireWithinLimits(record: ImportRecord): void {
  const { key, parent, page, author, email, ip, origin, history } = record;
  const { reason, edits = [], aliases = [] } = history ?? {};
  requireShort({ id: key, parent, page, author, email, ip, origin, reason });
  for (const alias of aliases) requireShort({ alias });
  for (const { text } of [record, ...edits]) {
    if (text.length > IMPORT_LIMITS.text) throw tooLong("the text", IMPORT_LIMITS.text);
  }
}

function checkRecord(record: ImportRecord, rewriting: Rewriting): ImportRecord | Skipped {
  requireWithinLimits(record);
  const { place, id, ip, history, forWriters } = record;
  const text = storable(record.text);
  // A removed note needs no text, since it only holds the place over its replies.
  if (text.trim() === "" && record.status !== "removed")
    return { place, reason: "empty_text", cause: "the text is empty" };
  return {
    ...record,
    text,
    id: id !== null && id >= 1 && id <= HIGHEST_KEPT_ID ? id : null,
    page: pageOfUrl(record.page, rewriting),
    author:
      storable(record.author ?? "")
        .replace(/\p{Cc}+/gu, " ")
        .trim() || null,
    email: record.email && isEmail(record.email) ? record.email : null,
    ip: ip && isIp(ip) ? networkOf(ip) : null,
    history: history && { ...history, aliases: history.aliases.map((alias) => pageKey(alias)) },
    forWriters: forWriters && checkForWriters(forWriters),
  };
}
