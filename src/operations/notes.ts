import { z } from "zod";
import { type Flag, openFlags } from "../moderation/flags.ts";
import { movePages } from "../notes/move-pages.ts";
import { postNote } from "../notes/post.ts";
import { changeStatus, type StatusChange, type StatusVerb } from "../notes/status.ts";
import { editNote, noteHistory, type Version } from "../notes/versions.ts";
import { type Operation, operation } from "./operation.ts";
import { counted, indented } from "./words.ts";

const id = z.int().describe("the note's id");

const STATUS_VERBS: [StatusVerb, string][] = [
  ["approve", "let a pending note be seen"],
  ["delete", "remove a note; it can be restored"],
  ["restore", "bring back a removed note"],
  ["pin", "keep a note at the top of its page"],
  ["unpin", "let a pinned note be ranked again"],
];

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
    ({ id, version }) => `Note ${id} is at version ${version}.`,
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
  ...STATUS_VERBS.map(([verb, summary]) =>
    operation(
      {
        name: `note ${verb}`,
        summary,
        route: verb === "delete" ? undefined : { method: "POST", path: `/notes/:id/${verb}` },
        args: ["id"],
        fields: { id },
        command: (context, { id }) => changeStatus(context, verb, id),
      },
      describeChange,
    ),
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
  operation(
    {
      name: "flags",
      summary: "list the flags on the visible notes that you moderate",
      route: { method: "GET", path: "/flags" },
      fields: {},
      query: openFlags,
    },
    ({ flags }) => flags.map(describeFlag).join("\n") || "No flags.",
  ),
];

function describeVersion({ version, at, editor, text }: Version): string {
  return `Version ${version}, ${at}${editor ? `, by ${editor}` : ""}\n${indented(text)}`;
}

function describeChange({ id, status, pinned, action }: StatusChange): string {
  const state = `Note ${id} is ${status}${pinned ? " and pinned" : ""}.`;
  return action === null ? `${state} There was nothing to change.` : state;
}

function describeFlag({ note, page, reason, at, details, name, email }: Flag): string {
  const by = [name, email].filter(Boolean).join(", ");
  const line = `Note ${note} on ${page}: ${reason ?? "no reason"}, ${at}${by && `, by ${by}`}`;
  return details ? `${line}\n${indented(details)}` : line;
}
