import type { Command } from "commander";
import type { Invocation } from "../invocation.ts";

export function doctorCommand(program: Command, call: Invocation): void {
  program
    .command("doctor")
    .description("check git, the config, the files, the mail server and the remotes")
    .action(async () => {
      const checks = await (await import("../../doctor.ts")).diagnose(call.dir);
      const ok = checks.every((check) => check.ok);
      const lines = checks.map(
        ({ check, ok, text }) => `${ok ? "ok  " : "FAIL"}  ${check.padEnd(9)}  ${text}`,
      );
      call.report({ ok, checks }, lines.join("\n"));
      if (!ok) process.exitCode = 1;
    });
}
