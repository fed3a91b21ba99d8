import { Command, Option } from "commander";
import { PACKAGE_VERSION } from "../system/package.ts";
import { backupCommands } from "./commands/backup.ts";
import { doctorCommand } from "./commands/doctor.ts";
import { exportCommand } from "./commands/export.ts";
import { importCommand } from "./commands/import.ts";
import { initCommand } from "./commands/init.ts";
import { injectCommand } from "./commands/inject.ts";
import { keyCommand } from "./commands/key.ts";
import { ledgerCommands } from "./commands/ledger.ts";
import { operationCommands } from "./commands/operations.ts";
import { publishCommand } from "./commands/publish.ts";
import { pullCommand } from "./commands/pull.ts";
import { scanHereCommand } from "./commands/scan-here.ts";
import { serveCommand } from "./commands/serve.ts";
import { spamCommands } from "./commands/spam.ts";
import { groupHelp } from "./help.ts";
import { DEFAULT_DIR, Invocation } from "./invocation.ts";

const COMMANDS = [
  initCommand,
  serveCommand,
  importCommand,
  exportCommand,
  backupCommands,
  publishCommand,
  ledgerCommands,
  operationCommands,
  spamCommands,
  scanHereCommand,
  doctorCommand,
  keyCommand,
  pullCommand,
  injectCommand,
];

export function createProgram(): { program: Command; call: Invocation } {
  const program = new Command("mirrornotes")
    .description("Reader notes for documentation sites, published as files that mirrors pull.")
    .version(PACKAGE_VERSION)
    .addOption(
      new Option("--dir <dir>", "the master's folder").env("MIRRORNOTES_DIR").default(DEFAULT_DIR),
    )
    .option("--as <handle>", "act as this account rather than as the site's creator");
  const call = new Invocation(program);
  for (const define of COMMANDS) define(program, call);
  groupHelp(program);
  return { program, call };
}

export function main(args: string[]): Promise<void> {
  return createProgram().call.run(args);
}
