import type { Command } from "commander";
import { countNotes } from "../../notes/note.ts";
import { mailStatus } from "../../notify/outbox.ts";
import { counted, number } from "../../operations/words.ts";
import type { Invocation } from "../invocation.ts";
import { describeRemote } from "./publish.ts";

export function statusCommand(program: Command, call: Invocation): void {
  program
    .command("status")
    .description("show the state of the ledger, the bundle, the mail and the remotes")
    .action(() =>
      call.withMaster(async (master) => {
        const { publishStatus } = await import("../../publish/status.ts");
        const status = await publishStatus(master);
        const notes = countNotes(master.ledger.db);
        const mail = mailStatus(master.ledger.db);
        const via = master.config().smtp_url ? "by SMTP" : `into ${master.layout.mail}`;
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
          `Mail       ${via}; ${mail.waiting} waiting, ${mail.failed} given up${mail.error ? `: ${mail.error}` : ""}`,
          `Key        ${status.key}`,
          ...status.remotes.map((remote) => `Remote     ${describeRemote(remote)}`),
        ];
        call.report({ ...status, notes, mail }, lines.join("\n"));
      }),
    );
}
