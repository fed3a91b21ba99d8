import { statSync } from "node:fs";
import type { Command } from "commander";
import { requireRole } from "../../groups/permissions.ts";
import type { Invocation } from "../invocation.ts";
import type { DryRun } from "../output.ts";
import { DRY_RUN } from "../output.ts";

export function backupCommands(program: Command, call: Invocation): void {
  program
    .command("backup")
    .description("write one file from which the master can be stood up again")
    .argument("<file>", "a file, or a folder to put a dated one in")
    .action((target: string) =>
      call.withMaster(async (master, caller) => {
        const { backUp, backUpInto } = await import("../../instance/backup.ts");
        requireRole(master.reading(caller), "creator", "make a backup, which holds the keys");
        const isFolder =
          target.endsWith("/") || statSync(target, { throwIfNoEntry: false })?.isDirectory();
        const made = await (isFolder
          ? backUpInto(master, target, master.config().backup_keep)
          : backUp(master, target));
        call.report(
          made,
          `Wrote revision ${made.revision} to ${made.file}. It holds the keys, so keep it secret.`,
        );
      }),
    );

  program
    .command("restore")
    .description("verify a backup, and make the master's folder from it")
    .argument("<file>", "what backup wrote")
    .option(...DRY_RUN)
    .action(async (file: string, options: DryRun) => {
      const { restore } = await import("../../restore.ts");
      const result = await restore(file, call.dir, {
        preview: options.dryRun,
        progress: call.terminal.progress,
      });
      const kept = result.replaced
        ? `\nThe master that was there is now in ${result.replaced}.`
        : "";
      call.report(
        result,
        `Restored revision ${result.revision} in ${result.dir}. The next publish makes the bundle again.${kept}`,
        options,
      );
    });
}
