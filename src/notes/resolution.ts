import { z } from "zod";
import type { resolvedSchema } from "../bundle/page.ts";
import { lastEvent } from "../core/actions.ts";
import type { Context } from "../core/context.ts";
import { defineEvent } from "../core/events.ts";
import { isOvertaken } from "../core/undone.ts";
import { isoTime } from "../system/time.ts";
import { type Note, requireNote, updateNote } from "./note.ts";

/** `reward` is the up points that its author has for as long as it is resolved. */
const resolutionSchema = z.object({
  id: z.int(),
  at: z.int(),
  url: z.string().nullable(),
  reward: z.number(),
});

/** The note has led to a fix in the docs. */
export const noteResolved = defineEvent({
  name: "note.resolved",
  schema: resolutionSchema,
  derive: (db, { id, at, url }, header) =>
    updateNote(db, id, header, "resolved_at = :at, resolved_url = :url", { at, url }),
  sentence: ({ id }) => `resolved note ${id}`,
  isForWriters: () => true,
  undo(context, { id }, event): boolean {
    if (isOvertaken(context.db, event, noteResolved, noteReopened)) return false;
    unresolve(context, requireNote(context.db, id));
    return true;
  },
});

/** It repeats the resolution that it ends, so that an undo can put that back. */
export const noteReopened = defineEvent({
  name: "note.reopened",
  schema: resolutionSchema,
  derive: (db, { id }, header) =>
    updateNote(db, id, header, "resolved_at = NULL, resolved_url = NULL"),
  sentence: ({ id }) => `reopened note ${id}`,
  isForWriters: () => true,
  undo(context, data, event): boolean {
    if (isOvertaken(context.db, event, noteResolved, noteReopened)) return false;
    context.append(noteResolved, data);
    return true;
  },
});

export const fixRelinked = defineEvent({
  name: "note.relinked",
  schema: z.object({ id: z.int(), url: z.string().nullable(), previous: z.string().nullable() }),
  derive: (db, { id, url }, header) => updateNote(db, id, header, "resolved_url = :url", { url }),
  sentence: ({ id }) => `changed the link to the fix for note ${id}`,
  isForWriters: () => true,
  undo(context, { id, url, previous }, event): boolean {
    if (isOvertaken(context.db, event, fixRelinked, noteReopened)) return false;
    context.append(fixRelinked, { id, url: previous, previous: url });
    return true;
  },
});

export function unresolve(context: Context, { id, resolvedAt, resolvedUrl }: Note): void {
  const resolved = resolvedAt === null ? undefined : lastEvent(context.db, noteResolved, { id });
  if (resolved) context.append(noteReopened, { ...resolved.data, url: resolvedUrl });
}

export function resolutionOf(note: Note): z.infer<typeof resolvedSchema> | null {
  return note.resolvedAt === null ? null : { at: isoTime(note.resolvedAt), url: note.resolvedUrl };
}
