import type { Command } from "commander";
import { Option } from "commander";
import { counted, number, someOf } from "../../core/wording.ts";
import type { Master } from "../../master.ts";
import { describeConsequences } from "../../operations/descriptions.ts";
import type { ImportJob, ImportReport } from "../../transfer/import/import.ts";
import { FORMATS } from "../../transfer/import/record.ts";
import { notesAndFeedback } from "../../transfer/wording.ts";
import { collect } from "../arguments.ts";
import type { Invocation } from "../invocation.ts";
import type { DryRun } from "../output.ts";
import { DRY_RUN } from "../output.ts";

const NAMED_IDS = 10;

export function importCommand(program: Command, call: Invocation): void {
  const { progress, warn } = call.terminal;
  program
    .command("import")
    .description("bring in notes from another system, or from an export")
    .argument("<path>", "a file, which may be packed with gzip or bzip2, or a folder")
    .addOption(
      new Option("--format <format>", "by default, told from the content").choices(FORMATS),
    )
    .option("--rewrite <old=new>", "change URLs by a regular expression; repeat for more", collect)
    .addOption(
      new Option(
        "--date-order <order>",
        "whether 03/04/2024 has its day or its month first",
      ).choices(["dmy", "mdy"]),
    )
    .option(...DRY_RUN)
    .action((path: string, options: DryRun & Pick<ImportJob, "format" | "rewrite" | "dateOrder">) =>
      call.withMaster(async (master, caller) => {
        const { importNotes } = await import("../../transfer/import/import.ts");
        const importInto = (target: Master): Promise<ImportReport> =>
          importNotes({
            ...options,
            path,
            run: (command, batch) => target.run(caller, command, batch),
            progress,
            onSkipped: ({ place, cause }) => warn(`Skipped ${place}: ${cause}`),
          });
        const report = await (options.dryRun ? master.withCopy(importInto) : importInto(master));
        const action = options.dryRun ? null : report.action;
        const undo = action === null ? "" : `\nTo take it back: undo ${action} --yes`;
        call.report({ ...report, action }, describe(report, options) + undo, options);
      }),
    );
}

function describe(
  { format, read, imported, feedback, skipped, pages, renumbered, heldAsPrivate }: ImportReport,
  { dryRun }: DryRun,
): string {
  const lines = [
    `Read ${number(read)} in the format ${format}, and imported ${notesAndFeedback(imported, feedback)}.`,
    ...Object.entries(skipped).map(
      ([reason, count]) => `Skipped ${number(count)}: ${reason.replaceAll("_", " ")}.`,
    ),
  ];
  lines.push(...describeConsequences({ notesMadePublic: 0, heldAsPrivate, heldForReview: [] }));
  const keys = Object.entries(pages).map(([key, count]) => `${key} (${count})`);
  if (dryRun) lines.push(`The input has ${counted(keys.length, "page")}: ${someOf(keys)}`);
  if (renumbered.length > 0) {
    const some = renumbered.slice(0, NAMED_IDS).map(({ from, to }) => `${from} is now ${to}`);
    const rest = renumbered.length > NAMED_IDS ? ", and more that --json lists" : "";
    lines.push(
      `${counted(renumbered.length, "note")} had to take another id: ${some.join(", ")}${rest}.`,
    );
  }
  return lines.join("\n");
}
