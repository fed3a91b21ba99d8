import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { deliverMail } from "../../src/notify/mail.ts";
import { gatherNotices } from "../../src/notify/notices.ts";
import { filesUnder } from "../../src/system/files.ts";

/** Does what `serve` would, and gives the mails that were written to the folder since last time. */
export async function newMails(site) {
  const { master } = site;
  await master.run({ account: null }, gatherNotices);
  const { theme } = (await master.publisher()).renderer();
  await deliverMail(master, () => theme.t);
  return filesUnder(master.layout.mail).map((name) => {
    const path = join(master.layout.mail, name);
    const text = readFileSync(path, "utf8");
    rmSync(path);
    return { to: text.match(/^To: (.*)/)[1], text, token: text.match(/mail\?token=(\S+)/)?.[1] };
  });
}
