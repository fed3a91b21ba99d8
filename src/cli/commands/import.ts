import type { Command } from "commander";
import type { ImportReport } from "../../importers/import.ts";
import type { Master } from "../../master.ts";
import { counted, number } from "../../operations/words.ts";
import { DRY_RUN, type DryRun, type Invocation } from "../invocation.ts";

const NAMED_IDS = 10;

export function importCommand(program: Command, call: Invocation): void {
  const { progress, warn } = call.terminal;
  program
    .command("import")
    .description("bring in php.net's notes")
    .argument("<path>", "a plain, gzip or bzip2 file, or the backend/notes folder")
    .option("--format <format>", "the input's format", "phpnet")
    .option(...DRY_RUN)
    .action((path: string, options: DryRun & { format: string }) =>
      call.withMaster(async (master, caller) => {
        const { importNotes } = await import("../../importers/import.ts");
        const importInto = (target: Master): Promise<ImportReport> =>
          importNotes({
            path,
            format: options.format,
            run: (command, batch) => target.run(caller, command, batch),
            progress,
            onSkipped: ({ place, cause }) => warn(`Skipped ${place}: ${cause}`),
          });
        const report = await (options.dryRun ? master.withCopy(importInto) : importInto(master));
        call.report(report, describe(report), options);
      }),
    );
}

function describe({ read, imported, skipped, renumbered }: ImportReport): string {
  const lines = [
    `Read ${number(read)}, and imported ${counted(imported, "note")}.`,
    ...Object.entries(skipped).map(
      ([reason, count]) => `Skipped ${number(count)}: ${reason.replaceAll("_", " ")}.`,
    ),
  ];
  if (renumbered.length > 0) {
    const some = renumbered.slice(0, NAMED_IDS).map(({ from, to }) => `${from} is now ${to}`);
    const rest = renumbered.length > NAMED_IDS ? ", and more that --json lists" : "";
    lines.push(
      `${counted(renumbered.length, "note")} had to take another id: ${some.join(", ")}${rest}.`,
    );
  }
  return lines.join("\n");
}
