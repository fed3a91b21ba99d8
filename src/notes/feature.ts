import type { Database } from "../ledger/database.ts";
import type { Feature } from "../ledger/events.ts";
import { noteEdited } from "./content.ts";
import { holdLifted, noteScreened } from "./holds.ts";
import { pageHooks } from "./hooks.ts";
import { noteMoved } from "./move-note.ts";
import { aliasSet, pageMoved } from "./move-pages.ts";
import { notePosted } from "./post.ts";
import { noteErased, statusEvents } from "./status.ts";
import { voteCast, votesVoided } from "./votes.ts";
import { notesWithheld } from "./withheld.ts";

export const notesFeature: Feature = {
  events: [
    notePosted,
    noteEdited,
    noteErased,
    voteCast,
    votesVoided,
    noteMoved,
    pageMoved,
    aliasSet,
    ...statusEvents,
    holdLifted,
    noteScreened,
    notesWithheld,
  ],
  hooks: pageHooks,
};

/** Has every note rendered anew. A replay cannot check this cache, so `rebuild` empties it. */
export function forgetHtml(db: Database): void {
  db.run("DELETE FROM note_html");
}
