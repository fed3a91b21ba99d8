import type { Command } from "commander";
import { publicKeyOf } from "../../bundle/public-key.ts";
import { siteCreator } from "../../groups/permissions.ts";
import { layoutOf } from "../../instance/layout.ts";
import { CREATOR_HANDLE } from "../../sign-in/new-accounts.ts";
import { printLink } from "../../sign-in/one-time-links.ts";
import { collect } from "../arguments.ts";
import { DRY_RUN, type DryRun, type Invocation } from "../invocation.ts";

interface Options extends DryRun {
  url?: string;
  origin?: string[];
  trustProxy?: string[];
  title?: string;
  phpnet?: boolean;
}

export function initCommand(program: Command, call: Invocation): void {
  program
    .command("init")
    .description("make a new master")
    .option("--url <url>", "where readers will reach it")
    .option("--origin <url>", "a site from which readers may post; repeat for more", collect)
    .option("--trust-proxy <cidr>", "a reverse proxy to believe; repeat for more", collect)
    .option("--title <title>", "the name of the documentation")
    .option(
      "--phpnet",
      "stand in for the master of php.net's mirrors; those in --trust-proxy may post",
    )
    .option(...DRY_RUN)
    .action(async (options: Options) => {
      const { checkNewMaster, Master } = await import("../../master.ts");
      const { url, title, origin: origins, trustProxy: trust_proxy } = options;
      const phpnet = options.phpnet && { phpnet: true, phpnet_mirrors: trust_proxy };
      const given = Object.entries({ url, title, origins, trust_proxy, ...phpnet });
      const chosen = Object.fromEntries(given.filter(([, value]) => value !== undefined));
      const { dir, config } = layoutOf(call.dir);
      const made = `Made a master in ${dir}. Its settings are in ${config}.`;
      if (options.dryRun) {
        call.report({ dir, url: checkNewMaster(dir, chosen).url }, made, options);
        return;
      }
      const master = await Master.create(dir, chosen);
      const creator = { account: siteCreator(master.ledger.db) };
      const { link } = await master.run(creator, (context) => printLink(context, CREATOR_HANDLE));
      master.close();
      const key = publicKeyOf(master.keys.signing);
      call.report(
        { dir, url: master.config().url, key, link },
        [
          made,
          `Mirrors can pin its key: ${key}`,
          `Start it with: mirrornotes --dir ${JSON.stringify(call.dir)} serve`,
          `Then sign in as ${CREATOR_HANDLE}, once and within a day: ${link}`,
        ].join("\n"),
      );
    });
}
