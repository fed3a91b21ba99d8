import { Command, CommanderError, Option } from "commander";
import { codeOf, machineFault, messageOf, Refusal } from "../refusal.ts";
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
import { serveCommand } from "./commands/serve.ts";
import { spamCommands } from "./commands/spam.ts";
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
  doctorCommand,
  keyCommand,
  pullCommand,
  injectCommand,
];

const FAILED = 1;
const WRONG_USAGE = 2;

export function createProgram(): { program: Command; call: Invocation } {
  const program = new Command("mirrornotes")
    .description("Reader notes for documentation sites, published as files that mirrors pull.")
    .version(PACKAGE_VERSION)
    .addOption(
      new Option("--dir <dir>", "the master's folder").env("MIRRORNOTES_DIR").default(DEFAULT_DIR),
    )
    .option("--json", "print the result as one JSON value")
    .option("--as <handle>", "act as this account rather than as the site's creator")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("Add --help to see what it takes.")
    .exitOverride();
  const call = new Invocation(program);
  for (const define of COMMANDS) define(program, call);
  return { program, call };
}

export async function main(args: string[]): Promise<void> {
  const { program, call } = createProgram();
  // As in `mirrornotes status | head -1`: whoever closed the pipe has heard enough.
  process.stdout.on("error", () => {});
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = reportFailure(error, call);
  }
}

function reportFailure(error: unknown, { terminal }: Invocation): number {
  const fromCommander = error instanceof CommanderError;
  if (fromCommander && error.exitCode === 0) return 0;
  const refusal = fromCommander ? new Refusal("usage", error.message) : asRefusal(error);
  // Commander has said its piece already.
  if (!fromCommander) terminal.warn(`error: ${refusal.message}`);
  terminal.report({ error: { code: refusal.code, message: refusal.message } }, "");
  return refusal.code === "usage" ? WRONG_USAGE : FAILED;
}

/** The system's and SQLite's errors name their cause. Any other is a bug, and needs its stack. */
function asRefusal(error: unknown): Refusal {
  const known = error instanceof Refusal ? error : machineFault(error);
  if (known) return known;
  if (error instanceof Error && "path" in error && /^E(EXIST|NOTDIR)$/.test(codeOf(error) ?? "")) {
    return new Refusal("conflict", `A file is in the way where a folder is needed: ${error.path}`);
  }
  if (error instanceof Error && "path" in error && codeOf(error) === "ENOENT") {
    return new Refusal("not_found", `There is no file or folder ${error.path}.`);
  }
  const isBug = error instanceof Error && !/^(E[A-Z]+$|SQLITE_)/.test(codeOf(error) ?? "");
  return new Refusal("internal", isBug ? String(error.stack) : messageOf(error));
}
