import type { Consequences } from "../core/context.ts";
import { counted, NAMED, number, someOf } from "../core/wording.ts";
import type { NoteExcerpt } from "../moderation/excerpt.ts";
import type { NoteList } from "../notes/lists.ts";
import { shownName } from "../render/typed-name.ts";

export function indented(text: string | null): string {
  return (text ?? "").replace(/\r\n?/g, "\n").replace(/^/gm, "    ");
}

/** For an author without an account, who may have typed anyone's name. */
export function guestName(typed: string | null): string {
  const name = shownName(typed);
  return name === null ? "someone anonymous" : `${name} (guest)`;
}

export function describeNotes({ notes, next }: NoteList): string {
  const entries = notes.map(
    ({ id, page, author, handle, postedAt, text }) =>
      `Note ${id} on ${page}, ${postedAt}, by ${handle ? `@${handle}` : guestName(author)}\n${indented(text)}`,
  );
  if (next !== null) entries.push(`There are more: add --before ${next}`);
  return entries.join("\n\n") || "No notes.";
}

/** Each on a line of its own, to follow a sentence. */
export function describeExcerpts(notes: NoteExcerpt[]): string {
  const lines = notes
    .slice(0, NAMED)
    .map(({ id, page, score, excerpt }) => `${id} on ${page} (score ${score}): ${excerpt}`);
  if (notes.length > NAMED) lines.push(`and ${number(notes.length - NAMED)} more`);
  return lines.map((line) => `\n${indented(line)}`).join("");
}

/** A sentence for each, and so none after most commands. */
export function describeConsequences({
  notesMadePublic,
  heldAsPrivate,
  heldForReview,
  unknownPages = [],
}: Consequences): string[] {
  const queued = (ids: number[], why: string): string | false =>
    ids.length > 0 &&
    `That sends ${counted(ids.length, "note")} to the queue, ${why}: ${someOf(ids)}.`;
  return [
    notesMadePublic > 0 && `That makes ${counted(notesMadePublic, "private note")} public.`,
    queued(heldAsPrivate, "marked as having been private"),
    queued(heldForReview, "because that page needs review"),
    unknownPages.length > 0 &&
      `The last scan of the site did not find ${someOf(unknownPages)}, so no reader may see the notes there. Check the spelling.`,
  ].filter((sentence) => sentence !== false);
}
