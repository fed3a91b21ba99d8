import { type Command, Option } from "commander";
import { ROLES, type Role } from "../../access/roles.ts";
import { DRY_RUN, type DryRun, type Invocation } from "../invocation.ts";

export function userCommands(program: Command, call: Invocation): void {
  const user = program.command("user").description("manage accounts");

  user
    .command("add")
    .description("make an account")
    .argument("<handle>")
    .option("--email <email>", "its email address")
    .addOption(new Option("--role <role>", "its role").choices(ROLES).default("member"))
    .option(...DRY_RUN)
    .action(async (handle: string, options: DryRun & { email?: string; role: Role }) => {
      const { addAccount } = await import("../../access/accounts.ts");
      await call.perform(
        (context) => addAccount(context, { ...options, handle }),
        ({ id, role }) => `Added ${handle} as account ${id}, with the role ${role}.`,
        options,
      );
    });

  user
    .command("token")
    .description("make an API token, which is shown only this once")
    .argument("<handle>")
    .option(...DRY_RUN)
    .action(async (handle: string, options: DryRun) => {
      const { issueToken } = await import("../../access/tokens.ts");
      await call.perform(
        (context) => issueToken(context, handle),
        ({ token }) => token,
        options,
      );
    });
}
