import { readContent } from "../ledger/chain.ts";
import type { Database } from "../ledger/database.ts";
import type { LoggedEvent } from "../ledger/events.ts";
import { isOf } from "../ledger/events.ts";
import type { Attaching } from "../notes/attachments/attachment-list.ts";
import { attachingOf, noteAttached } from "../notes/attachments/attachment-list.ts";
import { noteEdited } from "../notes/content.ts";
import { notePosted } from "../notes/post.ts";

/** What a command has added to one note. One that only took attachments off has added nothing. */
export interface ContentChange {
  id: number;
  isNewNote: boolean;
  /** Its new text, if it has one. */
  text?: string;
  /** The files that it did not have, or had with another alt text. */
  attachments: Attaching[];
  /** The earlier version whose text it has taken, if any. */
  revertsTo?: number;
}

export function contentChangesIn(db: Database, events: LoggedEvent[]): ContentChange[] {
  const changes = new Map<number, ContentChange>();
  const add = (id: number, more: Partial<ContentChange>): void => {
    changes.set(id, { id, isNewNote: false, attachments: [], ...changes.get(id), ...more });
  };
  for (const event of events) {
    if (isOf(notePosted, event) || isOf(noteEdited, event)) {
      const text = readContent(db, event.seq, "text") ?? "";
      add(event.data.id, { text, isNewNote: event.type === notePosted.name });
    }
    if (isOf(noteEdited, event)) add(event.data.id, { revertsTo: event.data.revertsTo });
    if (isOf(noteAttached, event)) {
      const old = attachingOf(db, event.data.previous);
      const attachments = attachingOf(db, event.seq).filter(
        ({ file, alt }) => !old.some((each) => each.file === file && each.alt === alt),
      );
      add(event.data.id, { attachments });
    }
  }
  return [...changes.values()];
}

export function addsContent({ text, attachments }: ContentChange): boolean {
  return text !== undefined || attachments.length > 0;
}
