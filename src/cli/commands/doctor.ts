import type { Command } from "commander";
import type { Diagnosis } from "../../doctor.ts";
import type { Invocation } from "../invocation.ts";

export function doctorCommand(program: Command, call: Invocation): void {
  program
    .command("doctor")
    .description("check git, the config, the files, backups, mail, webhooks, remotes and mirrors")
    .action(async () => {
      const checks = await (await import("../../doctor.ts")).diagnose(call.dir);
      const ok = checks.every((check) => check.ok);
      const lines = checks.map((each) => `${markOf(each)}  ${each.check.padEnd(9)}  ${each.text}`);
      call.report({ ok, checks }, lines.join("\n"));
      if (!ok) process.exitCode = 1;
    });
}

function markOf({ ok, warning }: Diagnosis): string {
  if (!ok) return "FAIL";
  return warning ? "warn" : "ok  ";
}
