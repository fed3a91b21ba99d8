import type { Context } from "../../core/context.ts";
import { privateGroupOf } from "../../groups/group.ts";
import type { Database } from "../../ledger/database.ts";
import { currentKey } from "../../notes/places.ts";
import {
  type FeedbackPlace,
  feedbackImported,
  feedbackOfOrigin,
  feedbackWithdrawn,
  NO_GROUP,
} from "../../writers/imported-feedback.ts";
import type { ExportedFeedback } from "../export-format.ts";
import { requireImporter, type Storing, startBatch } from "./store.ts";

/** Stores the feedback that is new, and brings back that of an import which was undone. */
export function storeFeedback(context: Context, batch: ExportedFeedback[], job: Storing): void {
  requireImporter(context);
  for (const feedback of batch) {
    const known = feedbackOfOrigin(context.db, feedback.origin);
    if (known && !known.withdrawn) continue;
    startBatch(context, job);
    job.feedback += 1;
    const place = placeOf(context.db, feedback);
    if (known) context.append(feedbackWithdrawn, { ...place, id: known.id, withdrawn: false });
    else storeNew(context, feedback, place);
  }
}

function placeOf(db: Database, feedback: ExportedFeedback): FeedbackPlace {
  const page = currentKey(db, feedback.page);
  const claiming = privateGroupOf(db, page) ?? privateGroupOf(db, feedback.page);
  return { page, privateGroup: claiming ?? (feedback.private ? NO_GROUP : null) };
}

function storeNew(context: Context, feedback: ExportedFeedback, place: FeedbackPlace): void {
  const { origin, givenAt, helpful, reason, replaced, dismissed, text } = feedback;
  context.append(
    feedbackImported,
    { ...place, origin, givenAt: Date.parse(givenAt), helpful, reason, replaced, dismissed },
    { details: text },
  );
}
