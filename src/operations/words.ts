import { z } from "zod";
import type { NoteList } from "../notes/lists.ts";

/** With thousands separators. `Intl` would take longer to start than most commands take. */
export function number(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string): string {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function indented(text: string | null): string {
  return (text ?? "").replace(/^/gm, "    ");
}

export const before = z.int().optional().describe("continue the list after this note");

export function describeNotes({ notes, next }: NoteList): string {
  const entries = notes.map(
    ({ id, page, author, postedAt, text }) =>
      `Note ${id} on ${page}, ${postedAt}, by ${author ?? "someone anonymous"}\n${indented(text)}`,
  );
  if (next !== null) entries.push(`There are more: add --before ${next}`);
  return entries.join("\n\n") || "No notes.";
}
