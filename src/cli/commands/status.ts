import type { Command } from "commander";
import type { Invocation } from "../invocation.ts";
import { counted, number } from "../terminal.ts";
import { describeRemote } from "./publish.ts";

export function statusCommand(program: Command, call: Invocation): void {
  program
    .command("status")
    .description("show the state of the ledger, the bundle and the remotes")
    .action(() =>
      call.withMaster(async (master) => {
        const { countNotes } = await import("../../notes/note.ts");
        const { publishStatus } = await import("../../publish/status.ts");
        const status = await publishStatus(master);
        const notes = countNotes(master.ledger.db);
        const { publishedAt, publishedRevision, stalePages } = status;
        const published = publishedAt
          ? `revision ${publishedRevision}, at ${publishedAt}`
          : "never";
        const waiting = stalePages > 0 ? `; ${counted(stalePages, "page")} to publish` : "";
        const counts = Object.entries(notes).map(([name, count]) => `${number(count)} ${name}`);
        const lines = [
          `Ledger     revision ${status.revision}`,
          `Published  ${published}${waiting}`,
          ...(status.problem ? [`Problem    ${status.problem}`] : []),
          `Notes      ${counts.join(", ")}`,
          `Key        ${status.key}`,
          ...status.remotes.map((remote) => `Remote     ${describeRemote(remote)}`),
        ];
        call.report({ ...status, notes }, lines.join("\n"));
      }),
    );
}
