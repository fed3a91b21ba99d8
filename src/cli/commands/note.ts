import type { Command } from "commander";
import type { StatusChange, StatusVerb } from "../../notes/status.ts";
import type { Version } from "../../notes/versions.ts";
import { wholeNumber } from "../arguments.ts";
import { DRY_RUN, type DryRun, type Invocation } from "../invocation.ts";

const STATUS_COMMANDS: [StatusVerb, string][] = [
  ["approve", "let a pending note be seen"],
  ["delete", "remove a note; it can be restored"],
  ["restore", "bring back a removed note"],
  ["pin", "keep a note at the top of its page"],
  ["unpin", "let a pinned note be ranked again"],
];

interface AddOptions extends DryRun {
  text: string;
  name?: string;
  replyTo?: number;
}

export function noteCommands(program: Command, call: Invocation): void {
  const note = program.command("note").description("add, change and moderate single notes");
  const aboutNote = (name: string, description: string): Command =>
    note.command(name).description(description).argument("<id>", "the note's id", wholeNumber);

  note
    .command("add")
    .description("post a note")
    .argument("<page>", "the page's key or address")
    .requiredOption("--text <text>", "the note, in Markdown")
    .option("--name <name>", "the author's name; by default the account's handle")
    .option("--reply-to <id>", "the note that it answers", wholeNumber)
    .option(...DRY_RUN)
    .action(async (page: string, options: AddOptions) => {
      const { postNote } = await import("../../notes/post.ts");
      await call.perform(
        (context) => postNote(context, { ...options, page }),
        ({ id, status }) => `Note ${id} is ${status}.`,
        options,
      );
    });

  aboutNote("edit", "give a note a new version")
    .requiredOption("--text <text>", "the new text")
    .option(...DRY_RUN)
    .action(async (id: number, options: DryRun & { text: string }) => {
      const { editNote } = await import("../../notes/versions.ts");
      await call.perform(
        (context) => editNote(context, { id, text: options.text }),
        ({ version }) => `Note ${id} is at version ${version}.`,
        options,
      );
    });

  aboutNote("history", "show every version of a note").action(async (id: number) => {
    const { noteHistory } = await import("../../notes/versions.ts");
    await call.perform(
      (context) => noteHistory(context, id),
      ({ versions }) => versions.map(describeVersion).join("\n\n"),
    );
  });

  for (const [verb, description] of STATUS_COMMANDS) {
    aboutNote(verb, description)
      .option(...DRY_RUN)
      .action(async (id: number, options: DryRun) => {
        const { changeStatus } = await import("../../notes/status.ts");
        await call.perform((context) => changeStatus(context, verb, id), describeChange, options);
      });
  }
}

function describeVersion({ version, at, editor, text }: Version): string {
  const heading = `Version ${version}, ${at}${editor ? `, by ${editor}` : ""}`;
  return `${heading}\n${(text ?? "").replace(/^/gm, "    ")}`;
}

function describeChange({ id, status, pinned, action }: StatusChange): string {
  const state = `Note ${id} is ${status}${pinned ? " and pinned" : ""}.`;
  return action === null ? `${state} There was nothing to change.` : state;
}
