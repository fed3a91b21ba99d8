import { handleOf } from "../../accounts/account.ts";
import type { Reading } from "../../core/context.ts";
import { canReadPage, moderatesPage } from "../../groups/permissions.ts";
import { excerptOf } from "../../moderation/excerpt.ts";
import { authorOf, isOwner } from "../../notes/authorship.ts";
import { findNote } from "../../notes/note.ts";
import { linkToPage, noteUrl } from "../../notes/page-links.ts";
import { type Byline, bylineOf } from "../../publish/page-view.ts";

/** Enough of a note for someone to know it again. */
export interface NoteMention extends Byline {
  id: number;
  handle: string | null;
  pageTitle: string;
  url: string;
  /** Its first words. Empty once it is erased. */
  excerpt: string;
  moderates: boolean;
}

/** Undefined for a note that the reader may not know of. */
export function mentionOf(reading: Reading, id: number): NoteMention | undefined {
  const { db } = reading;
  const note = findNote(db, id);
  if (!note || !canReadPage(reading, note.page)) return undefined;
  const moderates = moderatesPage(reading, note.page);
  if (!moderates && note.status !== "visible" && !isOwner(reading, note)) return undefined;
  const handle = handleOf(db, note.account) ?? null;
  const link = linkToPage(reading, note.page);
  return {
    id,
    handle,
    ...bylineOf({ author: authorOf(db, note), handle }),
    pageTitle: link.title,
    url: noteUrl(link, id),
    excerpt: excerptOf(db, note).excerpt,
    moderates,
  };
}
