import type { Command } from "commander";
import type { Flag } from "../../moderation/flags.ts";
import type { Invocation } from "../invocation.ts";

export function flagsCommand(program: Command, call: Invocation): void {
  program
    .command("flags")
    .description("list the flags on visible notes")
    .action(async () => {
      const { openFlags } = await import("../../moderation/flags.ts");
      await call.perform(openFlags, ({ flags }) => flags.map(describe).join("\n") || "No flags.");
    });
}

function describe({ note, page, reason, at, details, name, email }: Flag): string {
  const by = [name, email].filter(Boolean).join(", ");
  const line = `Note ${note} on ${page}: ${reason ?? "no reason"}, ${at}${by && `, by ${by}`}`;
  return details ? `${line}\n${details.replace(/^/gm, "    ")}` : line;
}
