import { accountErased } from "../../accounts/events.ts";
import { groupSaved } from "../../groups/events.ts";
import { type DeriveHook, type Feature, hookInto } from "../../ledger/events.ts";
import { noteMoved } from "../move-note.ts";
import { pageMoved } from "../move-pages.ts";
import { markNotesChanged } from "../places.ts";
import { HELD, REMOVED } from "../status.ts";
import { markFilesChanged, noteAttached } from "./attachment-list.ts";
import { fileUploaded } from "./files.ts";

const hooks: DeriveHook[] = [
  ...[HELD.on, HELD.off, REMOVED.on, REMOVED.off].map((type) =>
    hookInto(type, (db, { id }, { seq }) => markFilesChanged(db, "note = ?", id, seq)),
  ),
  // Any of these may make a page private, or public.
  ...[groupSaved, pageMoved, noteMoved].map((type) =>
    hookInto<unknown>(type, (db, _data, { seq }) => markFilesChanged(db, "?", 1, seq)),
  ),
  hookInto(accountErased, (db, { id }, { seq }) => {
    const pages = db.column<string>(
      "SELECT page FROM files JOIN attachments ON file = files.id JOIN notes ON notes.id = note WHERE uploader = ?",
      id,
    );
    for (const page of pages) markNotesChanged(db, page, seq);
  }),
];

export const attachmentsFeature: Feature = {
  events: [fileUploaded, noteAttached],
  hooks,
};
