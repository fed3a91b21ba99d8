import { accountNamed } from "../accounts/account.ts";
import type { Caller } from "../core/context.ts";
import { siteCreator } from "../groups/permissions.ts";
import type { Master } from "../master.ts";
import { Output } from "./output.ts";

export const DEFAULT_DIR = "data/master";

/**
 * One run of the command line. Commands import what is slow to load inside their actions, so that
 * `--help` is quick and a mirror never loads SQLite.
 */
export class Invocation extends Output {
  get dir(): string {
    return this.program.opts().dir || DEFAULT_DIR;
  }

  async withMaster<T>(
    work: (master: Master, caller: Caller) => Promise<T>,
    warn = this.terminal.warn,
  ): Promise<T> {
    const { Master } = await import("../master.ts");
    const master = Master.open(this.dir, { warn });
    try {
      const handle: string | undefined = this.program.opts().as;
      const { db } = master.ledger;
      const account = handle === undefined ? siteCreator(db) : accountNamed(db, handle).id;
      return await work(master, { account });
    } finally {
      master.close();
    }
  }
}
