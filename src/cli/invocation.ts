import type { Command } from "commander";
import { accountNamed } from "../accounts/account.ts";
import type { Caller } from "../core/context.ts";
import { siteCreator } from "../groups/permissions.ts";
import type { Master } from "../master.ts";
import { Terminal } from "./terminal.ts";

export interface DryRun {
  dryRun?: boolean;
}

export const DEFAULT_DIR = "data/master";
export const DRY_RUN = ["--dry-run", "show what would happen, and change nothing"] as const;

/**
 * One run of the command line. Commands import what is slow to load inside their actions, so that
 * `--help` is quick and a mirror never loads SQLite.
 */
export class Invocation {
  readonly terminal: Terminal;
  readonly #program: Command;

  constructor(program: Command) {
    this.#program = program;
    this.terminal = new Terminal(() => this.isJson);
  }

  get isJson(): boolean {
    return Boolean(this.#program.opts().json);
  }

  get dir(): string {
    return this.#program.opts().dir || DEFAULT_DIR;
  }

  async withMaster<T>(
    work: (master: Master, caller: Caller) => Promise<T>,
    warn = this.terminal.warn,
  ): Promise<T> {
    const { Master } = await import("../master.ts");
    const master = Master.open(this.dir, { warn });
    try {
      const handle: string | undefined = this.#program.opts().as;
      const { db } = master.ledger;
      const account = handle === undefined ? siteCreator(db) : accountNamed(db, handle).id;
      return await work(master, { account });
    } finally {
      master.close();
    }
  }

  report(data: object, text: string, { dryRun }: DryRun = {}): void {
    if (!dryRun) this.terminal.report(data, text);
    else
      this.terminal.report(
        { ...data, dryRun },
        `Dry run, nothing was changed. It would say:\n${text}`,
      );
  }
}

/** Fires on Ctrl-C or SIGTERM. A second one ends the process at once. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  const signals = ["SIGINT", "SIGTERM"];
  const stop = (): void => {
    controller.abort();
    // npm passes on a Ctrl-C that the terminal has sent to us too, which is not a second one.
    setTimeout(() => {
      for (const signal of signals) process.off(signal, stop);
    }, 500).unref();
  };
  for (const signal of signals) process.on(signal, stop);
  return controller.signal;
}
