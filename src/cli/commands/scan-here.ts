import type { Command } from "commander";
import type { ScanReport } from "../../bundle/scan.ts";
import type { Caller } from "../../core/context.ts";
import { sitePathOf } from "../../instance/site-settings.ts";
import type { Master } from "../../master.ts";
import type { SiteFolder } from "../../mirror/scan.ts";
import { scanOperation, textsOperation } from "../../operations/pages.ts";
import { requireScanner } from "../../writers/site-pages.ts";
import type { Invocation } from "../invocation.ts";
import { scanCommand } from "./scan.ts";

export async function scanInto(
  master: Master,
  caller: Caller,
  folder: SiteFolder,
): Promise<ScanReport> {
  const { scanSite } = await import("../../mirror/scan.ts");
  return scanSite(folder, {
    record: async (scan) => (await scanOperation.perform(master, caller, scan)).result,
    upload: (texts) => textsOperation.perform(master, caller, { texts }),
  });
}

/** `scan`, for a command line that has a master's folder at hand. */
export function scanHereCommand(program: Command, call: Invocation): void {
  scanCommand(program, call, (job) =>
    call.withMaster(async (master, caller) => {
      requireScanner(master.reading(caller));
      const whole = { ...job, base: job.base ?? sitePathOf(master.config()) };
      return job.dryRun
        ? master.withCopy((copy) => scanInto(copy, caller, whole))
        : scanInto(master, caller, whole);
    }),
  );
}
