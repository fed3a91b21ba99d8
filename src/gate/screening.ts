import { networkOf } from "../accounts/ip.ts";
import type { Context, LimitedAct, NewNote } from "../core/context.ts";
import { groupsClaiming, isPrivatePage } from "../groups/group.ts";
import { canReadPage, moderatesPage, writesPage } from "../groups/permissions.ts";
import { readContent } from "../ledger/chain.ts";
import type { Finding } from "../moderation/findings.ts";
import { isHolding, recordFindings } from "../moderation/findings.ts";
import { sourceOf } from "../notes/description.ts";
import { hold, isUnread } from "../notes/holds.ts";
import { requireNote } from "../notes/note.ts";
import { isUnknownPage } from "../notes/page-links.ts";
import { currentKey } from "../notes/places.ts";
import { needsReview, needsReviewIn } from "../notes/review.ts";
import type { SpamChecks } from "../spam/checks.ts";
import { labelsOf, subjectOfAccount } from "../spam/policies/existing.ts";
import type { Subject } from "../spam/policies/matching.ts";
import { NO_SUBJECT } from "../spam/policies/matching.ts";
import type { ContentChange } from "./content-changes.ts";
import { addsContent } from "./content-changes.ts";

// Every text passes the protections and the hourly limits, unless its writer moderates the page that it is for.

/** What the protections and the rules of its own page make of something written in a note. */
export interface Verdict {
  findings: Finding[];
  isForReview: boolean;
  /** Whether its author wrote it on a private page's key, which has since come to lead to a public one. */
  isMeantAsPrivate?: boolean;
}

export function holdsNote({ findings, isForReview, isMeantAsPrivate = false }: Verdict): boolean {
  return isForReview || isMeantAsPrivate || findings.some(isHolding);
}

export function limitUnlessModerator(
  context: Context,
  { limits }: SpamChecks,
  act: LimitedAct,
  page: string,
): void {
  if (context.caller.account === null || !moderatesPage(context, page)) limits.spend(context, act);
}

/** The caller as policies see them, with what they wrote. */
export function subjectOfCaller({ db, caller }: Context, said: Partial<Subject>): Subject {
  const author = caller.account === null ? NO_SUBJECT : subjectOfAccount(db, caller.account);
  const ip = caller.ip === undefined ? null : networkOf(caller.ip);
  return { ...author, ip, ...said, emails: [...(said.emails ?? []), ...author.emails] };
}

function judge(
  context: Context,
  spamChecks: SpamChecks,
  { id, page, text, email, points, ...rest }: Omit<NewNote, "writtenOn">,
  isNewNote: boolean,
): Verdict {
  if (moderatesPage(context, page)) return { findings: [], isForReview: false };
  spamChecks.limits.spend(context, "notes");
  const labels = labelsOf(context.db, { page, ...rest });
  const subject = subjectOfCaller(context, { text, labels, emails: email ? [email] : [] });
  const place = { page, name: rest.name, note: isNewNote ? undefined : id };
  return {
    findings: spamChecks.screen(context, subject, place),
    isForReview: needsReview(context, page, points),
  };
}

const UNKNOWN_PAGE: Finding = {
  protection: "pages",
  verdict: "hold",
  reason: "the last scan of the site did not find its page",
};

/** A moved page still shows under its old key, so the groups that claim that key have a say too. */
export function judgeNewNote(context: Context, spamChecks: SpamChecks, note: NewNote): Verdict {
  const { db } = context;
  const { page, writtenOn, points } = note;
  const verdict = judge(context, spamChecks, note, true);
  if (isUnknownPage(db, page) && !writesPage(context, page)) verdict.findings.push(UNKNOWN_PAGE);
  if (currentKey(db, writtenOn) === writtenOn || isPrivatePage(db, page)) return verdict;
  if (isPrivatePage(db, writtenOn))
    return { ...verdict, isMeantAsPrivate: canReadPage(context, writtenOn) };
  const isReviewedThere =
    !moderatesPage(context, page) && needsReviewIn(context, groupsClaiming(db, writtenOn), points);
  return { ...verdict, isForReview: verdict.isForReview || isReviewedThere };
}

export function judgeChange(
  context: Context,
  spamChecks: SpamChecks,
  change: ContentChange,
): Verdict {
  const { db, reputation } = context;
  const { id, text = "", attachments } = change;
  const note = requireNote(db, id);
  const { page, postedSeq } = note;
  if (!addsContent(change)) {
    limitUnlessModerator(context, spamChecks, "notes", page);
    return { findings: [], isForReview: false };
  }
  const name = change.isNewNote ? readContent(db, postedSeq, "name") : undefined;
  const source = change.isNewNote ? sourceOf(db, note) : undefined;
  const points = reputation.carriedBy(context, id);
  return judge(context, spamChecks, { id, page, text, name, source, attachments, points }, false);
}

/** An edit is held as a new note would be. Otherwise a harmless note could be approved, and then be edited into anything. */
export function applyVerdict(context: Context, id: number, verdict: Verdict): void {
  const { findings, isForReview } = verdict;
  if (holdsNote(verdict) && !isUnread(context.db, requireNote(context.db, id)))
    hold(context, id, "edit");
  recordFindings(context, id, findings, { isForReview });
  if (verdict.isMeantAsPrivate) hold(context, id, "private");
}
