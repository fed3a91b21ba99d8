import { accountErased } from "../accounts/events.ts";
import { globsOf, isPrivatePage } from "../groups/group.ts";
import { groupSaved } from "../groups/settings.ts";
import { beforeEvent, type DeriveHook } from "../ledger/events.ts";
import { markHistorySpoilt } from "../ledger/page-changes.ts";
import { linkSaved } from "../links/events.ts";
import { noteEdited } from "./content.ts";
import { holdEvents } from "./holds.ts";
import { pageMoved } from "./move-pages.ts";
import type { Note } from "./note.ts";
import {
  markLinkChanged,
  markNotesChanged,
  markPagesEverywhere,
  markPinsChanged,
  pagesMatching,
  pagesOfGroup,
} from "./places.ts";
import { noteErased, statusEvents } from "./status.ts";

/** How groups and links make pages stale. Each runs just before its event is derived. */
export const pageHooks: DeriveHook[] = [
  beforeEvent(groupSaved, (db, { id, settings }, { seq }) => {
    const claimed = pagesMatching(db, globsOf(settings.pages));
    markPagesEverywhere(db, [...new Set([...pagesOfGroup(db, id), ...claimed])], seq);
    if (settings.private && claimed.some((page) => !isPrivatePage(db, page)))
      markHistorySpoilt(db, seq);
  }),

  beforeEvent(pageMoved, (db, { from, to }, { seq }) => {
    markPagesEverywhere(db, [from], seq);
    if (isPrivatePage(db, to) && !isPrivatePage(db, from)) markHistorySpoilt(db, seq);
  }),

  beforeEvent(linkSaved, (db, link, { seq }) => markLinkChanged(db, link, seq)),

  beforeEvent(accountErased, (db, { id }, { seq }) => {
    const named = "SELECT id, page FROM notes WHERE account = :id OR editor = :id";
    for (const note of db.all<Pick<Note, "id" | "page">>(named, { id })) {
      markNotesChanged(db, note.page, seq);
      markPinsChanged(db, note.id, seq);
    }
    markHistorySpoilt(db, seq);
  }),
  ...[noteEdited, noteErased, ...statusEvents, ...holdEvents].map((type) =>
    beforeEvent<{ id: number }>(type, (db, { id }, { seq }) => markPinsChanged(db, id, seq)),
  ),
];
