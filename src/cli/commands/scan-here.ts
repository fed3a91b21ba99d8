import type { Command } from "commander";
import type { ScanReport } from "../../bundle/scan.ts";
import { sitePathOf } from "../../instance/site-settings.ts";
import type { Master } from "../../master.ts";
import { scanOperation, textsOperation } from "../../operations/pages.ts";
import { requireScanner } from "../../writers/site-pages.ts";
import type { Invocation } from "../invocation.ts";
import { scanCommand } from "./scan.ts";

/** `scan`, for a command line that has a master's folder at hand. */
export function scanHereCommand(program: Command, call: Invocation): void {
  scanCommand(program, call, (job) =>
    call.withMaster(async (master, caller) => {
      requireScanner(master.reading(caller));
      const { scanSite } = await import("../../mirror/scan.ts");
      const scanInto = (target: Master): Promise<ScanReport> =>
        scanSite(
          { ...job, base: job.base ?? sitePathOf(master.config()) },
          {
            record: async (scan) => (await scanOperation.perform(target, caller, scan)).result,
            upload: (texts) => textsOperation.perform(target, caller, { texts }),
          },
        );
      return job.dryRun ? master.withCopy(scanInto) : scanInto(master);
    }),
  );
}
