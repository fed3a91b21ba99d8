import type { Command } from "commander";
import type { Move } from "../../notes/move-pages.ts";
import { DRY_RUN, type DryRun, type Invocation } from "../invocation.ts";
import { counted } from "../terminal.ts";

export function pageCommands(program: Command, call: Invocation): void {
  program
    .command("page")
    .description("rename and merge pages")
    .command("move")
    .description("move a page's notes; the old key keeps showing them")
    .argument("<from>", "a key, an address, or a pattern such as 'v1/*'")
    .argument("<to>", "each * takes what the same * of <from> matched")
    .option(...DRY_RUN)
    .action(async (from: string, to: string, options: DryRun) => {
      const { movePages } = await import("../../notes/move-pages.ts");
      await call.perform(
        (context) => movePages(context, { from, to }),
        ({ moves }) => moves.map(describeMove).join("\n"),
        options,
      );
    });
}

function describeMove({ from, to, notes, merged }: Move): string {
  return `${merged ? "Merged" : "Moved"} ${from} to ${to}, with ${counted(notes, "note")}.`;
}
