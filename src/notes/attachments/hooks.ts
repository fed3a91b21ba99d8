import { accountErased } from "../../accounts/events.ts";
import { groupSaved } from "../../groups/settings.ts";
import { beforeEvent, type DeriveHook } from "../../ledger/events.ts";
import { HELD } from "../holds.ts";
import { noteMoved } from "../move-note.ts";
import { pageMoved } from "../move-pages.ts";
import { markNotesChanged } from "../places.ts";
import { REMOVED } from "../status.ts";
import { markFilesChanged } from "./attachment-list.ts";

/** How other events change which files are public. */
export const attachmentHooks: DeriveHook[] = [
  ...[HELD.on, HELD.off, REMOVED.on, REMOVED.off].map((type) =>
    beforeEvent(type, (db, { id }, { seq }) => markFilesChanged(db, "note = ?", id, seq)),
  ),
  // Any of these may make a page private, or public.
  ...[groupSaved, pageMoved, noteMoved].map((type) =>
    beforeEvent<unknown>(type, (db, _data, { seq }) => markFilesChanged(db, "?", 1, seq)),
  ),
  beforeEvent(accountErased, (db, { id }, { seq }) => {
    const pages = db.column<string>(
      "SELECT page FROM files JOIN attachments ON file = files.id JOIN notes ON notes.id = note WHERE uploader = ?",
      id,
    );
    for (const page of pages) markNotesChanged(db, page, seq);
  }),
];
