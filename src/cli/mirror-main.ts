import { Command } from "commander";
import { injectCommand } from "./commands/inject.ts";
import { pullCommand } from "./commands/pull.ts";
import { scanCommand } from "./commands/scan.ts";
import { Output } from "./output.ts";

/** The command line of `mirror.cjs`, which has only what a mirror needs. */
export function mirrorMain(version: string, args: string[]): Promise<void> {
  const program = new Command("mirror.cjs")
    .description("Keeps a mirror of a mirrornotes master. It needs only Node and git.")
    .version(version);
  const output = new Output(program);
  for (const define of [pullCommand, injectCommand, scanCommand]) define(program, output);
  return output.run(args);
}
