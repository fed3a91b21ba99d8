import { readFileSync } from "node:fs";
import { z } from "zod";
import { counted } from "../core/wording.ts";
import { LIMITS } from "../limits.ts";
import { attachFile, changeAttachments } from "../notes/attachments/attach.ts";
import { noteHistory, type Version } from "../notes/history.ts";
import { movePages } from "../notes/move-pages.ts";
import { postNote } from "../notes/post.ts";
import { editNote, revertNote } from "../notes/versions.ts";
import { Refusal } from "../refusal.ts";
import { type Operation, operation } from "./operation.ts";
import { indented, offer } from "./wording.ts";

export const id = z.int().describe("the note's id");

export const seen = z
  .int()
  .optional()
  .describe("the revision at which you read it, so that no later edit slips through");

// Posting, editing and deleting have routes of their own, which also serve anonymous readers.
export const NOTE_OPERATIONS: Operation[] = [
  operation(
    {
      name: "note add",
      summary: "post a note",
      args: ["page"],
      fields: {
        page: z.string().describe("the page's key or address"),
        text: z.string().describe("the note, in Markdown"),
        name: z.string().optional().describe("the author's name; by default the account's handle"),
        replyTo: id.optional().describe("the note that it answers"),
        ...offer,
        notify: z.boolean().optional().describe("mail me of replies, and of its removal"),
      },
      command: postNote,
    },
    ({ id, status }) => `Note ${id} is ${status}.`,
  ),
  operation(
    {
      name: "note edit",
      summary: "give a note a new version",
      args: ["id"],
      fields: {
        id,
        text: z.string().describe("the new text"),
        baseVersion: z.int().optional().describe("refuse if the note is no longer at this version"),
      },
      command: editNote,
    },
    ({ id, version, status }) => `Note ${id} is at version ${version}, and ${status}.`,
  ),
  operation(
    {
      name: "note attach",
      summary: "attach a picture or a file to a note",
      args: ["id", "path"],
      isLocal: true,
      fields: {
        id,
        path: z.string().describe("the file"),
        alt: z.string().max(LIMITS.altLength).optional().describe("what it shows"),
      },
      writes: true,
      task: ({ run }, { id, path, alt = "" }) =>
        attachFile(run, id, { bytes: readFileSync(path), name: path, alt }),
    },
    ({ id, status, attachments, cost }) =>
      `Note ${id} is ${status}, with ${counted(attachments.length, "attachment")}. That cost ${cost} points.`,
  ),
  operation(
    {
      name: "note detach",
      summary: "take an attachment off a note",
      route: { method: "DELETE", path: "/notes/:id/attachments/:position" },
      args: ["id", "position"],
      fields: { id, position: z.int().min(1).describe("its place in the note's list, from 1") },
      command: (context, { id, position }) =>
        changeAttachments(context, id, (list) => {
          if (position > list.length)
            throw new Refusal("not_found", `Note ${id} has no attachment ${position}.`);
          return list.toSpliced(position - 1, 1);
        }),
    },
    ({ id, attachments }) => `Note ${id} has ${counted(attachments.length, "attachment")}.`,
  ),
  operation(
    {
      name: "note history",
      summary: "show every version of a note",
      route: { method: "GET", path: "/notes/:id/versions" },
      args: ["id"],
      fields: { id },
      query: (reading, { id }) => noteHistory(reading, id),
    },
    ({ versions }) => versions.map(describeVersion).join("\n\n"),
  ),
  operation(
    {
      name: "note revert",
      summary: "make an earlier version the newest",
      route: { method: "POST", path: "/notes/:id/revert" },
      args: ["id", "version"],
      fields: {
        id,
        version: z.int().describe("the version to go back to; the original is 1"),
        seen,
        lock: z.boolean().optional().describe("lock the note as well"),
      },
      command: revertNote,
    },
    ({ id, version, locked }) =>
      `Note ${id} is at version ${version}${locked ? ", and locked" : ""}.`,
  ),
  operation(
    {
      name: "page move",
      summary: "move a page's notes; the old key keeps showing them",
      route: { method: "POST", path: "/page-moves" },
      args: ["from", "to"],
      fields: {
        from: z.string().describe("a key, an address, or a pattern such as 'v1/*'"),
        to: z.string().describe("each * takes what the same * of the pattern matched"),
      },
      command: movePages,
    },
    ({ moves }) =>
      moves
        .map(
          ({ from, to, notes, merged }) =>
            `${merged ? "Merged" : "Moved"} ${from} to ${to}, with ${counted(notes, "note")}.`,
        )
        .join("\n"),
  ),
];

function describeVersion({ version, at, editor, text, changes }: Version): string {
  const marked = changes.map(({ text, added, removed }) => {
    if (added) return `{+${text}+}`;
    return removed ? `[-${text}-]` : text;
  });
  return `Version ${version}, ${at}${editor ? `, by ${editor}` : ""}\n${indented(marked.join("") || text)}`;
}
